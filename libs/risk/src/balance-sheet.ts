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

export function surplusOf({ assets, liabilities }: BalanceSheet): number {
  return assets.value - liabilities.value;
}

/** The surplus's dollar duration at each key rate. */
export function surplusKeyRates({ assets, liabilities }: BalanceSheet): number[] {
  return assets.dollarKeyRates.map((held, key) => held - liabilities.dollarKeyRates[key]!);
}
