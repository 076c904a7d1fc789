import type { Day } from './day.js';

/** Discount factors that are log-linear between pillars. The last forward rate continues past the last pillar. */
export class Curve {
  /** `pillars` ascend from the curve's own date. `logDiscounts` may be offset by any constant. */
  constructor(
    private readonly pillars: readonly Day[],
    private readonly logDiscounts: readonly number[],
    readonly date: Day = pillars[0]!,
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
    return logDiscounts[low]! + share * (logDiscounts[high]! - logDiscounts[low]!);
  }

  /** What 1 paid on `day` is worth on the curve's date. */
  discount(day: Day): number {
    return Math.exp(this.logDiscount(day) - this.logDiscountAtDate);
  }

  /** What 1 grows to between two days, at the curve's forward rates. */
  growth(from: Day, to: Day): number {
    return Math.exp(this.logDiscount(from) - this.logDiscount(to));
  }

  /** The same forward rates, seen from a later date. */
  seenFrom(date: Day): Curve {
    return date === this.date ? this : new Curve(this.pillars, this.logDiscounts, date);
  }
}
