import { type Day, yearsBetween } from './day.js';

const { exp, expm1 } = Math;

// Between pillars each day discounts by the same factor, so one exponential serves a whole run of days.
const RUN_DAYS = 32;
const changeOverDays = new Float64Array(RUN_DAYS);

/** What is added to the continuously compounded zero rate of each term, in years. 0.01 is 100 bp. */
export type Shift = (years: number) => number;

export const NO_SHIFT: Shift = () => 0;

/** Discount factors that are log-linear between pillars. The last forward rate continues past the last pillar. */
export class Curve {
  /** `pillars` ascend from the curve's own date. `logDiscounts` may be offset by any constant. */
  constructor(
    private readonly pillars: readonly Day[],
    private readonly logDiscounts: readonly number[],
    readonly date: Day = pillars[0]!,
    private readonly logShift?: (day: Day) => number,
  ) {
    this.logDiscountAtDate = this.logDiscount(date);
  }

  private readonly logDiscountAtDate: number;

  /** The index of the pillar at which a day's forward rate starts. */
  private segmentOf(day: Day): number {
    const { pillars } = this;
    let low = 0;
    let high = pillars.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (pillars[middle]! <= day) low = middle;
      else high = middle;
    }
    return low;
  }

  private logDiscount(day: Day): number {
    const { pillars, logDiscounts } = this;
    const low = this.segmentOf(day);
    const high = low + 1;
    const share = (day - pillars[low]!) / (pillars[high]! - pillars[low]!);
    const fitted = logDiscounts[low]! + share * (logDiscounts[high]! - logDiscounts[low]!);
    return this.logShift ? fitted + this.logShift(day) : fitted;
  }

  /** What 1 paid on `day` is worth on the curve's date. */
  discount(day: Day): number {
    return exp(this.logDiscount(day) - this.logDiscountAtDate);
  }

  /** Discounts amounts in place. Their days ascend. No result depends on which other days are in the list. */
  discountEach(days: Int32Array, amounts: Float64Array): void {
    const { pillars, logDiscounts, logShift } = this;
    const count = days.length;
    // A local, so that the inner loop does not load it from the module each time.
    const changes = changeOverDays;
    if (logShift) {
      for (let index = 0; index < count; index++)
        if (amounts[index] !== 0) amounts[index]! *= this.discount(days[index]!);
      return;
    }
    for (let index = 0; index < count;) {
      const low = this.segmentOf(days[index]!);
      const start = pillars[low]!;
      const end = low + 2 < pillars.length ? pillars[low + 1]! : days[count - 1]! + 1;
      const logADay = (logDiscounts[low + 1]! - logDiscounts[low]!) / (pillars[low + 1]! - start);
      const change = expm1(logADay);
      for (let day = 1; day < RUN_DAYS; day++) changes[day] = changes[day - 1]! * (1 + change) + change;

      while (index < count && days[index]! < end) {
        const runStart = start + ((days[index]! - start) & -RUN_DAYS);
        const runEnd = runStart + RUN_DAYS < end ? runStart + RUN_DAYS : end;
        const factor = exp(logDiscounts[low]! + (runStart - start) * logADay - this.logDiscountAtDate);
        for (; index < count; index++) {
          const day = days[index]!;
          if (day >= runEnd) break;
          amounts[index]! *= factor + factor * changes[day - runStart]!;
        }
      }
    }
  }

  /** What 1 grows to between two days, at the curve's forward rates. */
  growth(from: Day, to: Day): number {
    return exp(this.logDiscount(from) - this.logDiscount(to));
  }

  /** The same forward rates, seen from a later date. */
  seenFrom(date: Day): Curve {
    return date === this.date ? this : new Curve(this.pillars, this.logDiscounts, date, this.logShift);
  }

  /** The curve with a shift laid over the zero rates from its date. */
  shifted(shift: Shift): Curve {
    if (shift === NO_SHIFT) return this;
    return new Curve(this.pillars, this.logDiscounts, this.date, (day) => {
      const years = yearsBetween(this.date, day);
      return (this.logShift?.(day) ?? 0) - (years > 0 ? shift(years) * years : 0);
    });
  }
}
