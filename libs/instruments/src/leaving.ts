import type { z } from 'zod';
import { across, numberField, record } from '#basics';
import { addTenor, type Curve, type Day, spreadBpField, type Tenor, yearsBetween } from '#market';
import { power } from './maths/power.js';

const yearlyPctField = numberField(0, 100, 'It is the percent of the balance that leaves in a year.');

/** How borrowers prepay, or policyholders surrender: an S-curve in what they gain by leaving. */
export const leavingSchema = record({
  leastPct: yearlyPctField,
  mostPct: yearlyPctField,
  midpointBp: spreadBpField.describe('The incentive at which the rate is halfway from least to most'),
  widthBp: numberField(1, 10_000, 'It is in basis points of incentive.').describe("The logistic curve's scale"),
}).check(
  across(({ leastPct, mostPct }, fault) => {
    if (mostPct < leastPct) fault(['mostPct'], `This must be at least leastPct, ${leastPct}.`);
  }),
);
export type Leaving = z.output<typeof leavingSchema>;

/** The share of a balance that leaves in a month. An incentive of 0.01 is 100 bp. */
export function monthlyLeaving({ leastPct, mostPct, midpointBp, widthBp }: Leaving, incentive: number): number {
  const yearlyPct = leastPct + (mostPct - leastPct) / (1 + Math.exp((midpointBp - 10_000 * incentive) / widthBp));
  return 1 - power(Math.max(0, 1 - yearlyPct / 100), 1 / 12);
}

/** The annually compounded forward rate for a tenor from a day. */
export function referenceRate(curve: Curve, from: Day, tenor: Tenor): number {
  const to = addTenor(from, tenor);
  return power(curve.growth(from, to), 1 / yearsBetween(from, to)) - 1;
}
