import { countWhile, getOrAdd } from '#basics';
import { type Day, nominalYears, type Tenor } from '#market';
import type { Surface, VolUnit } from '../instrument.js';

export interface SurfaceQuotes {
  date: Day;
  points: readonly ({ expiry: Tenor; tenor?: Tenor | undefined } & Partial<Record<VolUnit, number | undefined>>)[];
}

type Knot = readonly [years: number, vol: number];

/** Straight between the knots, and flat outside them. */
function interpolated(unordered: readonly Knot[], years: number): number {
  const knots = unordered.toSorted(([a], [b]) => a - b);
  const passed = countWhile(knots, ([knot]) => knot <= years);
  const [before, after] = [knots[passed - 1], knots[passed]];
  if (!before || !after) return (before ?? after)![1];
  return before[1] + ((after[1] - before[1]) * (years - before[0])) / (after[0] - before[0]);
}

/** Reads along each expiry's tenors first, so the points need not fill a grid. */
export function surfaceOf({ date, points }: SurfaceQuotes): Surface {
  const unit = points[0]!.volBp === undefined ? 'volPct' : 'volBp';
  const rows = new Map<number, Knot[]>();
  for (const point of points) {
    getOrAdd(rows, nominalYears(point.expiry), () => []).push([
      point.tenor ? nominalYears(point.tenor) : 0,
      point[unit]!,
    ]);
  }
  return {
    date,
    unit,
    at: (expiryYears, tenorYears) =>
      interpolated(
        [...rows].map(([expiry, row]) => [expiry, interpolated(row, tenorYears)]),
        expiryYears,
      ),
  };
}
