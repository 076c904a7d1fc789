import { Refusal } from '#basics';
import type { Shift } from '#market';
import type { Valuation } from './book.js';

export interface Revaluation {
  /** Cash included, with the margin that the shift would bring in or take out. */
  assets: number;
  liabilities: number;
  surplus: number;
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new Refusal('invalid', 'value-overflow', 'The shift gives no finite value. It is a rate: 0.01 is 100 bp.');
}

/** A book repriced in full, at once, with a shift laid over all its curves. Spreads and volatilities are held. */
export function revalue({ valueUnder }: Valuation, shift: Shift): Revaluation {
  const { assets, liabilities } = valueUnder(shift);
  return { assets, liabilities, surplus: finite(assets - liabilities) };
}

/** The same for one unit of any instrument, held or not, bought on the valuation date. */
export function revalueUnit({ market }: Valuation, instrument: string, shift: Shift): number {
  return finite(market.unit(instrument).valueUnder(shift));
}
