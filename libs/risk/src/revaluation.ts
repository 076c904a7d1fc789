import { Refusal } from '#basics';
import type { Shift } from '#market';
import type { Valuation } from './book.js';

export interface Revaluation {
  /** Cash included, with the margin that the shift would bring in or take out. */
  assets: number;
  liabilities: number;
  surplus: number;
}

/** A book repriced in full, at once, with a shift laid over all its curves. Spreads and volatilities are held. */
export function revalue({ valueUnder }: Valuation, shift: Shift): Revaluation {
  const { assets, liabilities } = valueUnder(shift);
  const surplus = assets - liabilities;
  if (Number.isFinite(surplus)) return { assets, liabilities, surplus };
  throw new Refusal('invalid', 'value-overflow', 'The shift gives no finite value. It is a rate: 0.01 is 100 bp.');
}
