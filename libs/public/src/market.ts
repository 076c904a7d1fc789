import type { z } from 'zod';
import { Refusal, validated } from '#basics';
import { addTenor, dayField, dayText, fitCurve, tenorField, yearsBetween } from '#market';
import { curvePublished } from '#portfolio';

export type CurveData = z.input<typeof curvePublished.schema>;

/** Dates are `YYYY-MM-DD`, and must fall after the curve's own. */
export interface FittedCurve {
  readonly date: string;
  discount(date: string): number;
  /** Continuously compounded, over days / 365. */
  zeroRatePct(date: string): number;
}

/** Fits the data of a `curve.published` event. */
export function curveOf(data: CurveData): FittedCurve {
  const curve = fitCurve(validated(curvePublished.schema, data));
  function laterDay(date: string): number {
    const day = validated(dayField, date, { root: 'date' });
    if (day > curve.date) return day;
    throw Refusal.at('date', 'invalid-field', `${date} is not after the curve's date, ${data.date}.`);
  }
  return {
    date: dayText(curve.date),
    discount: (date) => curve.discount(laterDay(date)),
    zeroRatePct(date) {
      const day = laterDay(date);
      return (-100 * Math.log(curve.discount(day))) / yearsBetween(curve.date, day);
    },
  };
}

/** A date plus a tenor such as `6W`, `3M` or `10Y`. Months clip to the month's end. */
export function dateAfter(date: string, tenor: string): string {
  return dayText(
    addTenor(validated(dayField, date, { root: 'date' }), validated(tenorField, tenor, { root: 'tenor' })),
  );
}
