import { type Curve, yearsBetween } from '#market';
import { flatRateFor } from './flat-rate.js';
import type { Flow } from './instrument.js';

/** The continuously compounded spread over a curve at which flows are worth a value. NaN if there is none. */
export function spreadFor(flows: readonly Flow[], curve: Curve, value: number): number {
  const discounted = flows.map(({ day, amount }) => ({
    time: yearsBetween(curve.date, day),
    amount: amount * curve.discount(day),
  }));
  return flatRateFor(discounted, value);
}
