import { z } from 'zod';
import { across, counted, numberField, record } from '#basics';
import {
  CouponCycle,
  type Curve,
  type Day,
  dayText,
  inYears,
  PERCENT_HINT,
  type Period,
  periodsEndingAfter,
  spreadBpField,
  tenorField,
  yearFraction,
} from '#market';
import { maturesAfter } from '../fields.js';
import type { Calibration, MarketView, Model, PoolFactor, Pricer, Projection } from '../instrument.js';
import { leavingSchema, monthlyLeaving, referenceRate } from '../leaving.js';
import { reprojecting } from '../pricing.js';
import { Debt, debtFields, flowsOf, type Instalment, levelRepayment } from './debt.js';

export const passThroughTermsSchema = record({
  kind: z.literal('passThrough'),
  ...debtFields,
  couponPct: numberField(0, 100, PERCENT_HINT).describe('Passed to the holder'),
  mortgagePct: numberField(0, 100, PERCENT_HINT).describe('Paid by the borrowers, on average'),
  referenceTenor: tenorField.prefault('10Y'),
  refinancingSpreadBp: spreadBpField.describe("A new mortgage's rate, over the curve's for the reference tenor"),
  prepayment: leavingSchema,
}).check(
  maturesAfter('start'),
  across(({ couponPct, mortgagePct }, fault) => {
    if (mortgagePct < couponPct) fault(['mortgagePct'], `The borrowers must pay at least the coupon, ${couponPct}.`);
  }),
);
type PassThroughTerms = z.output<typeof passThroughTermsSchema>;

function interestTo({ couponPct, maturity }: PassThroughTerms, { start, end, isRegular }: Period, day: Day): number {
  const years =
    isRegular && day === end ? 1 / 12 : inYears(yearFraction('30/360', start, day, new CouponCycle(maturity, 12)));
  return (couponPct / 100) * years;
}

/** Runs a balance down to maturity. `closing` is given what the schedule alone would leave, and says what is left. */
function runOff(
  terms: PassThroughTerms,
  periods: readonly Period[],
  owed: number,
  closing: (period: Period, scheduled: number) => number,
): Instalment[] {
  return periods.map(({ start, end, isRegular }, index) => {
    const [period, balance] = [{ start, end, isRegular }, owed];
    owed = closing(period, balance * (1 - levelRepayment(terms.mortgagePct / 1_200, periods.length - index)));
    return {
      start,
      end,
      isRegular,
      balance,
      interest: balance * interestTo(terms, period, end),
      principal: balance - owed,
    };
  });
}

/** The pool by its published factors. Where one is missing the slowest prepayment stands in, so that cash needs no curve. */
function history(terms: PassThroughTerms, factors: readonly PoolFactor[]): Instalment[] {
  const periods = periodsEndingAfter(new CouponCycle(terms.maturity, 12), terms.start, terms.start);
  const staying = 1 - monthlyLeaving(terms.prepayment, -Infinity);
  return runOff(terms, periods, 1, ({ end }, scheduled) => {
    const next = end < terms.maturity ? factors.find(({ date }) => date >= end) : undefined;
    return next?.date === end ? next.factor : Math.max(scheduled * staying, next?.factor ?? 0);
  });
}

/** A pool of level-payment mortgages, whose borrowers prepay faster the more they gain by refinancing. */
export class PassThrough extends Debt implements Model {
  override readonly isFloating = true;
  override readonly isRedeemable = false;
  readonly model = this;
  readonly factorDays: readonly Day[];

  constructor(
    private readonly terms: PassThroughTerms,
    private readonly factors: readonly PoolFactor[],
  ) {
    super(terms, history(terms, factors));
    this.factorDays = this.instalments.slice(0, -1).map(({ end }) => end);
  }

  override project(after: Day, market: () => MarketView): Projection {
    const { today, curveOf } = market();
    const past = this.instalments.filter(({ end }) => end <= today);
    const flows = flowsOf([...past, ...this.ahead(curveOf('curve'))].filter(({ end }) => end > after));
    // The last payment sets the balance, even if it was made to someone else.
    const guessed = past.filter(
      ({ end, balance }, index) =>
        (end > after || index === past.length - 1) &&
        balance > 0 &&
        end < this.lastDay &&
        !this.factors.some(({ date }) => date === end),
    );
    if (guessed.length === 0) return { flows, standInDays: [] };
    const text = `has no factor for ${counted(guessed.length, 'payment')}, the latest ${dayText(guessed.at(-1)!.end)}. The slowest prepayment stands in.`;
    return { flows, standInDays: [], notices: [{ code: 'stand-in-factor', text }] };
  }

  pricer(market: MarketView, { spread }: Calibration): Pricer {
    const curve = market.curveOf('curve');
    return reprojecting((projection) => flowsOf(this.ahead(projection)), curve, curve, spread);
  }

  protected earned(period: Period, day: Day): number {
    return interestTo(this.terms, period, day);
  }

  private ahead(curve: Curve): Instalment[] {
    const { mortgagePct, refinancingSpreadBp, referenceTenor, prepayment } = this.terms;
    const periods = this.instalments.filter(({ end }) => end > curve.date);
    return runOff(this.terms, periods, this.faceOn(curve.date), ({ start }, scheduled) => {
      const offered = referenceRate(curve, Math.max(start, curve.date), referenceTenor) + refinancingSpreadBp / 10_000;
      return scheduled * (1 - monthlyLeaving(prepayment, mortgagePct / 100 - offered));
    });
  }
}
