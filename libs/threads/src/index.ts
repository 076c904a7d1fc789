export * from './answer-jobs.js';
export * from './bounded-queue.js';
export * from './timed-worker.js';
