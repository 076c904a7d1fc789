export * from './approval.js';
export * from './proposal.js';
export * from './propose.js';
export * from './solvers/load-solver.js';
export * from './solvers/solver.js';
export * from './worker/optimizer.js';
export type { Job } from './worker/messages.js';
