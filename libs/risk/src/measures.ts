import type { Tenor } from '#market';
import type { BalanceSheet } from './balance-sheet.js';
import { type Exposure, perUnitOf } from './exposure.js';
import type { RiskReport } from './report.js';

export const BASIS_POINTS = 10_000;

export function measuresOf({ value, dollarDuration, dollarConvexity }: Exposure): RiskReport['liabilities'] {
  return {
    value,
    duration: perUnitOf(dollarDuration, value),
    convexity: perUnitOf(dollarConvexity, value),
    dv01: dollarDuration / BASIS_POINTS,
  };
}

type KeyRateMeasures = RiskReport['keyRates'][number];

/** `held` and `owed` are the two sides' dollar durations in one rate. */
export function keyRateMeasures(
  { assets, liabilities }: BalanceSheet,
  tenor: Tenor,
  held: number,
  owed: number,
): KeyRateMeasures {
  return {
    tenor,
    assets: perUnitOf(held, assets.value),
    liabilities: perUnitOf(owed, liabilities.value),
    gap: perUnitOf(held - owed, assets.value),
    dv01: (held - owed) / BASIS_POINTS,
  };
}

export function zeroKeyRates(sheet: BalanceSheet, keyRates: readonly Tenor[]): KeyRateMeasures[] {
  return keyRates.map((tenor, key) =>
    keyRateMeasures(sheet, tenor, sheet.assets.dollarKeyRates[key]!, sheet.liabilities.dollarKeyRates[key]!),
  );
}
