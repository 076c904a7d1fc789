export * from './bond/calculator.js';
export * from './instrument.js';
export * from './kinds.js';
export * from './spread.js';
export { parRatePct } from './swap/swap.js';
export * from './swap/terms.js';
