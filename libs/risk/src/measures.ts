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
