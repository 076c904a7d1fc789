import { Refusal, shown } from '#basics';
import { CouponCycle, type Day, dayText, type Period, periodsEndingAfter } from '#market';
import { type Flow, payment, type Projection, type Rates } from '../instrument.js';
import type { SwapTerms } from './terms.js';

// Money markets that quote on 365 days. The rest quote on 360.
const ACTUAL_365 = new Set('AUD CAD GBP HKD ILS INR JPY KRW MYR NZD PLN RUB SGD THB TWD ZAR'.split(' '));

// The longest gap between fixings that a weekend and holidays explain.
const MOST_CARRY_DAYS = 4;

/** The floating payments of a swap, as its fixed receiver sees them. */
export class FloatingLeg {
  private readonly basis: number;
  private readonly standInDays: Day[] = [];

  constructor(
    private readonly terms: SwapTerms,
    private readonly rates: Rates,
  ) {
    this.basis = ACTUAL_365.has(terms.currency) ? 365 : 360;
  }

  project(after: Day): Projection {
    const { start, maturity, frequency, floating } = this.terms;
    const cycle = new CouponCycle(maturity, { overnight: frequency, '3M': 4, '6M': 2 }[floating]);
    const flows = periodsEndingAfter(cycle, after, start).flatMap((period) =>
      floating === 'overnight' ? this.compounded(period) : this.fixedInAdvance(period),
    );
    return { flows, standInDays: this.standInDays };
  }

  private compounded({ start, end }: Period): Flow[] {
    const today = this.rates.curve.date;
    let grown = 1;
    for (let day = start; day < Math.min(end, today); day++) grown *= this.fixedGrowth(day, day + 1);
    return end <= today ? [payment('floating', end, 1 - grown)] : this.projected(Math.max(start, today), end, grown);
  }

  private fixedInAdvance({ start, end }: Period): Flow[] {
    const today = this.rates.curve.date;
    const isFixed = start < today || (start === today && this.fixingPct(start) !== undefined);
    return isFixed ? [payment('floating', end, 1 - this.fixedGrowth(start, end))] : this.projected(start, end, 1);
  }

  private projected(from: Day, end: Day, grown: number): Flow[] {
    const expected = grown * this.rates.curve.growth(from, end);
    return [
      { ...payment('reset', end, -grown), day: from },
      payment('reset', end, expected),
      payment('floating', end, 1 - expected),
    ];
  }

  private fixingPct(day: Day): number | undefined {
    return this.rates.fixingPct(this.terms.floating, day);
  }

  /** What 1 grows to at the rate that was set on `from`. */
  private fixedGrowth(from: Day, to: Day): number {
    const at = (ratePct: number) => 1 + ((ratePct / 100) * (to - from)) / this.basis;
    const published = this.fixingPct(from);
    if (published !== undefined) return at(published);

    this.standInDays.push(from);
    const curve = this.rates.curveInForce(from);
    if (curve) return curve.growth(from, to);
    for (let day = from - 1; day >= from - MOST_CARRY_DAYS; day--) {
      const carried = this.fixingPct(day);
      if (carried !== undefined) return at(carried);
    }
    const { instrument, currency, floating } = this.terms;
    const message =
      `Swap ${shown(instrument)} needs the ${currency} ${floating} rate of ${dayText(from)}, and there is no fixing ` +
      'and no curve for that day. Publish the fixings since its period began, or a curve dated no later than that.';
    throw new Refusal('invalid', 'no-fixing', message);
  }
}
