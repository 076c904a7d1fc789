export * from './backtest.js';
export * from './result.js';
export type { CopiedEvent } from './copy.js';
export type { Source, TermsRevision } from './source.js';
export { STRATEGIES, STRATEGY_LABELS, type Strategy } from './strategies.js';
export { gainsOf } from './statistics.js';
