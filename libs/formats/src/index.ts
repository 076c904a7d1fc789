export * from './decode-text.js';
export * from './event-files.js';
export * from './json.js';
