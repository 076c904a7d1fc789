import fc from 'fast-check';
import { addMonths, CALENDAR_NAMES, DAY_COUNTS, dayText, isMonthEnd } from '#market';
import { day } from '../market/support.js';

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

/** Valid terms of every shape, and a settlement day before maturity. Month ends come up often. */
export const anyBond = fc
  .record({
    month: fc.integer({ min: 0, max: 240 }),
    beforeMonthEnd: fc.oneof(fc.integer({ min: 0, max: 3 }), fc.integer({ min: 0, max: 27 })),
    periods: fc.integer({ min: 1, max: 40 }),
    firstPeriodDays: maybe(fc.integer({ min: 1, max: 500 })),
    daysIn: fc.nat(),
    couponPct: fc.integer({ min: 0, max: 96 }).map((eighths) => eighths / 8),
    frequency: fc.constantFrom(1, 2, 3, 4, 6, 12),
    dayCount: fc.constantFrom(...DAY_COUNTS),
    exDividendDays: maybe(fc.integer({ min: 0, max: 15 })),
    calendar: maybe(fc.constantFrom(...CALENDAR_NAMES)),
  })
  .map(({ month, beforeMonthEnd, periods, firstPeriodDays, daysIn, ...rest }) => {
    const maturity = addMonths(day('2030-01-31'), month) - beforeMonthEnd;
    const first = addMonths(maturity, ((1 - periods) * 12) / rest.frequency, isMonthEnd(maturity));
    const start = first - (firstPeriodDays ?? 28);
    const stub = firstPeriodDays && { accrualStart: dayText(start), firstCoupon: dayText(first) };
    return {
      terms: { ...rest, maturity: dayText(maturity), ...stub },
      start,
      settlement: start + (daysIn % (maturity - start)),
    };
  });
