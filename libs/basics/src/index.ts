export * from './canonical.js';
export * from './decimal.js';
export * from './fields.js';
export * from './memo.js';
export * from './refusal.js';
export * from './sorted.js';
export * from './text.js';
export * from './validate.js';
