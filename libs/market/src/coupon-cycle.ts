import { civil, type CivilDate, type Day, isMonthEnd, monthsAfter } from './day.js';

/** The endless series of coupon dates that steps back from a maturity. Date 0 is the maturity itself. */
export class CouponCycle {
  private readonly months: number;
  private readonly onMonthEnds: boolean;
  private readonly end: CivilDate;

  constructor(
    readonly maturity: Day,
    readonly frequency: number,
  ) {
    this.months = 12 / frequency;
    this.onMonthEnds = isMonthEnd(maturity);
    this.end = civil(maturity);
  }

  date(periodsBack: number): Day {
    return monthsAfter(this.end, -periodsBack * this.months, this.onMonthEnds);
  }

  /** How many periods before maturity the last coupon date on or before `day` lies. */
  periodsBack(day: Day): number {
    const [from, to] = [civil(day), this.end];
    const periods = Math.floor(((to.year - from.year) * 12 + to.month - from.month) / this.months);
    return this.date(periods) <= day ? periods : periods + 1;
  }

  includes(day: Day): boolean {
    return this.date(this.periodsBack(day)) === day;
  }
}

export interface Period {
  start: Day;
  end: Day;
  /** False for a short or long first period. */
  isRegular: boolean;
}

/** The periods that end after a day, in order. With no `start` they reach back without limit. */
export function periodsEndingAfter(cycle: CouponCycle, after: Day, start = -Infinity, firstEnd?: Day): Period[] {
  const periods: Period[] = [];
  for (let back = 0, end = cycle.maturity; end > after && end > start; back++) {
    const previous = cycle.date(back + 1);
    const from = end === firstEnd ? start : Math.max(previous, start);
    periods.push({ start: from, end, isRegular: from === previous });
    end = from;
  }
  return periods.reverse();
}
