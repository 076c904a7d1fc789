import type { Exposure } from './exposure.js';

/** Both sides of a book, or the change that a trade makes to them. */
export interface BalanceSheet {
  /** Cash included. */
  assets: Exposure;
  liabilities: Exposure;
  cash: number;
  /** The part of cash that open futures tie up. */
  initialMargin: number;
}
