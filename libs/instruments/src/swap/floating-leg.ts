import { Refusal, shown } from '#basics';
import { CouponCycle, type Day, dayText, type Period, periodsEndingAfter } from '#market';
import { type Flow, payment, type Projection, type Rates } from '../instrument.js';
import type { SwapTerms } from './terms.js';

// Money markets that quote on 365 days. The rest quote on 360.
const ACTUAL_365 = new Set('AUD CAD GBP HKD ILS INR JPY KRW MYR NZD PLN RUB SGD THB TWD ZAR'.split(' '));

// The longest gap between fixings that a weekend and holidays explain.
const MOST_CARRY_DAYS = 4;

type LegTerms = Pick<SwapTerms, 'instrument' | 'currency' | 'start' | 'maturity' | 'frequency' | 'floating'>;

export function floatingPeriods({ start, maturity, frequency, floating }: LegTerms, after: Day): Period[] {
  return periodsEndingAfter(
    new CouponCycle(maturity, { overnight: frequency, '3M': 4, '6M': 2 }[floating]),
    after,
    start,
  );
}

/** The floating payments of a swap, as its fixed receiver sees them. */
export class FloatingLeg {
  private readonly basis: number;
  readonly standInDays: Day[] = [];

  constructor(
    private readonly terms: LegTerms,
    private readonly rates: Rates,
  ) {
    this.basis = ACTUAL_365.has(terms.currency) ? 365 : 360;
  }

  project(after: Day): Projection {
    return { flows: this.periodsAfter(after).flatMap((period) => this.flowsOf(period)), standInDays: this.standInDays };
  }

  periodsAfter(day: Day): Period[] {
    return floatingPeriods(this.terms, day);
  }

  years({ start, end }: Period): number {
    return (end - start) / this.basis;
  }

  /** What the index pays on 1 for a period, by its fixings and then by the curve. */
  interest(period: Period): number {
    return -this.flowsOf(period).at(-1)!.amount;
  }

  /** Whether a term rate is known. */
  isFixed({ start }: Period): boolean {
    const today = this.rates.curve.date;
    return start < today || (start === today && this.fixingPct(start) !== undefined);
  }

  private flowsOf(period: Period): Flow[] {
    return this.terms.floating === 'overnight' ? this.compounded(period) : this.fixedInAdvance(period);
  }

  private compounded({ start, end }: Period): Flow[] {
    const today = this.rates.curve.date;
    let grown = 1;
    for (let day = start; day < Math.min(end, today); day++) grown *= this.fixedGrowth(day, day + 1);
    return end <= today ? [payment('floating', end, 1 - grown)] : this.projected(Math.max(start, today), end, grown);
  }

  private fixedInAdvance(period: Period): Flow[] {
    const { start, end } = period;
    return this.isFixed(period)
      ? [payment('floating', end, 1 - this.fixedGrowth(start, end))]
      : this.projected(start, end, 1);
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
      `${shown(instrument)} needs the ${currency} ${floating} rate of ${dayText(from)}, and there is no fixing ` +
      'and no curve for that day. Publish the fixings since its period began, or a curve dated no later than that.';
    throw new Refusal('invalid', 'no-fixing', message);
  }
}
