import { type Day, yearsBetween } from './day.js';

const { exp } = Math;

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

  private logDiscount(day: Day): number {
    const { pillars, logDiscounts } = this;
    let [low, high] = [0, pillars.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (pillars[middle]! <= day) low = middle;
      else high = middle;
    }
    const share = (day - pillars[low]!) / (pillars[high]! - pillars[low]!);
    const fitted = logDiscounts[low]! + share * (logDiscounts[high]! - logDiscounts[low]!);
    return this.logShift ? fitted + this.logShift(day) : fitted;
  }

  /** What 1 paid on `day` is worth on the curve's date. */
  discount(day: Day): number {
    return exp(this.logDiscount(day) - this.logDiscountAtDate);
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
