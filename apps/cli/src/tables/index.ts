export * from './audit.js';
export * from './holdings.js';
export * from './log.js';
export * from './proposal.js';
export * from './risk.js';
export * from './operations.js';
export * from './frontier.js';
