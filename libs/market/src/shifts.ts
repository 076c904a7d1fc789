import type { Curve, Shift } from './curve.js';
import { DAYS_A_YEAR } from './day.js';
import { interpolated } from './interpolate.js';

/** The continuously compounded zero rate for a term. Under a day, it is the overnight rate. */
export function zeroRate(curve: Curve, years: number): number {
  const days = Math.max(years * DAYS_A_YEAR, 1);
  return (-Math.log(curve.discount(curve.date + days)) * DAYS_A_YEAR) / days;
}

export function parallelShift(sizeBp: number): Shift {
  return () => sizeBp / 10_000;
}

/** What turns one curve's zero rates into another's, term for term. */
export function shiftBetween(from: Curve, to: Curve): Shift {
  return (years) => zeroRate(to, years) - zeroRate(from, years);
}

/** A key rate's triangle, of height 1. */
export function keyRateShape(keyYears: readonly number[], key: number): Shift {
  return interpolated(
    keyYears,
    keyYears.map((_years, other) => Number(other === key)),
  );
}
