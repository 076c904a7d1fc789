import { CouponCycle, type Curve, type Day, inYears, periodsEndingAfter, yearFraction } from '#market';
import { type Flow, type Instrument, payment, type Projection, type Rates } from '../instrument.js';
import { FloatingLeg } from './floating-leg.js';
import type { SwapTerms } from './terms.js';

export function fixedLeg(
  { start, maturity, frequency, dayCount }: Pick<SwapTerms, 'start' | 'maturity' | 'frequency' | 'dayCount'>,
  ratePct: number,
  after: Day,
): Flow[] {
  const cycle = new CouponCycle(maturity, frequency);
  return periodsEndingAfter(cycle, after, start).map((period) =>
    payment('coupon', period.end, (ratePct / 100) * inYears(yearFraction(dayCount, period.start, period.end, cycle))),
  );
}

/** A fixed-for-floating interest rate swap. One unit receives the fixed rate on a notional of 1. */
export class Swap implements Instrument {
  readonly curveRole = 'swapCurve';
  readonly isFloating = true;
  readonly mayBeShort = true;
  readonly lastDay: Day;

  constructor(private readonly terms: SwapTerms) {
    this.lastDay = terms.maturity;
  }

  project(after: Day, rates: () => Rates): Projection {
    if (after >= this.lastDay) return { flows: [], standInDays: [] };
    const { flows, standInDays } = new FloatingLeg(this.terms, rates()).project(after);
    const bothLegs = [...fixedLeg(this.terms, this.terms.fixedPct, after), ...flows];
    return { flows: bothLegs.sort((a, b) => a.dueDay - b.dueDay), standInDays };
  }
}

/** The fixed rate at which a swap that has not started is worth nothing. */
export function parRatePct(terms: SwapTerms, curve: Curve): number {
  const annuity = fixedLeg(terms, 1, terms.start).reduce(
    (sum, flow) => sum + flow.amount * curve.discount(flow.day),
    0,
  );
  return (curve.discount(terms.start) - curve.discount(terms.maturity)) / annuity;
}
