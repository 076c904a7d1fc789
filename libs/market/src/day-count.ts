import type { CouponCycle } from './coupon-cycle.js';
import { type CivilDate, civil, type Day, daysInMonth } from './day.js';

/** A fraction of a year as two whole numbers, so that money accrued over it can be exact. */
export interface YearFraction {
  days: number;
  basis: number;
}

type DayCounter = (from: Day, to: Day, cycle: CouponCycle) => YearFraction;

/** ICMA rule 251: a day counts as its share of the regular coupon period in which it falls. */
const actualActual: DayCounter = (from, to, cycle) => {
  const [first, last] = [cycle.periodsBack(from), cycle.periodsBack(to)];
  const [firstStart, lastStart] = [cycle.date(first), cycle.date(last)];
  const [firstLength, lastLength] = [cycle.date(first - 1) - firstStart, cycle.date(last - 1) - lastStart];
  return {
    days: ((first - last) * lastLength + to - lastStart) * firstLength - (from - firstStart) * lastLength,
    basis: firstLength * lastLength * cycle.frequency,
  };
};

const endsFebruary = ({ year, month, dayOfMonth }: CivilDate): boolean =>
  month === 2 && dayOfMonth === daysInMonth(year, 2);

function thirtyDayMonths(from: CivilDate, fromDay: number, to: CivilDate, toDay: number): YearFraction {
  return { days: 360 * (to.year - from.year) + 30 * (to.month - from.month) + toDay - fromDay, basis: 360 };
}

const thirtyUs: DayCounter = (start, end) => {
  const [from, to] = [civil(start), civil(end)];
  const fromDay = endsFebruary(from) ? 30 : Math.min(from.dayOfMonth, 30);
  const toIsThirty = (endsFebruary(from) && endsFebruary(to)) || (to.dayOfMonth === 31 && fromDay === 30);
  return thirtyDayMonths(from, fromDay, to, toIsThirty ? 30 : to.dayOfMonth);
};

const thirtyEuropean: DayCounter = (start, end) => {
  const [from, to] = [civil(start), civil(end)];
  return thirtyDayMonths(from, Math.min(from.dayOfMonth, 30), to, Math.min(to.dayOfMonth, 30));
};

const DAY_COUNTERS = {
  'ACT/ACT': actualActual,
  '30/360': thirtyUs,
  '30E/360': thirtyEuropean,
  'ACT/360': (from, to) => ({ days: to - from, basis: 360 }),
  'ACT/365F': (from, to) => ({ days: to - from, basis: 365 }),
} satisfies Record<string, DayCounter>;

export type DayCount = keyof typeof DAY_COUNTERS;
export const DAY_COUNTS = Object.keys(DAY_COUNTERS) as DayCount[];

export function yearFraction(dayCount: DayCount, from: Day, to: Day, cycle: CouponCycle): YearFraction {
  return DAY_COUNTERS[dayCount](from, to, cycle);
}

export function inYears({ days, basis }: YearFraction): number {
  return days / basis;
}
