export type { ApiKey } from './api-keys.js';
export type { Checkpoint } from './checkpoints.js';
export * from './chain.js';
export * from './damage.js';
export * from './event-store.js';
export type { Log, LogReader, TimedHead } from './log.js';
export * from './snapshots.js';
export * from './stored-event.js';
export * from './inbox.js';
