export * from './decode-text.js';
export * from './event-files.js';
export * from './json.js';
export * from './cloud-event.js';
export * from './fix/execution.js';
export * from './payload.js';
export * from './files/index.js';
