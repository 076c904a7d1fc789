import type { Notice, VolUnit } from './instrument.js';

// Below any market's, and above a usual one that was given as a percentage or a fraction.
const LEAST_USUAL: Record<VolUnit, number> = { volBp: 5, volPct: 0.5 };
const HINTS: Record<VolUnit, string> = { volBp: '90 for 0.9%', volPct: '8 for 8%' };

/** Zero is taken as meant. */
export function smallVolatilityNotices(unit: VolUnit, vols: readonly number[]): Notice[] {
  const small = vols.find((vol) => vol > 0 && vol < LEAST_USUAL[unit]);
  if (small === undefined) return [];
  const text = `is valued at a ${unit} of ${Number(small.toPrecision(4))}. Check the unit: write ${HINTS[unit]}.`;
  return [{ code: 'unusual-volatility', text }];
}
