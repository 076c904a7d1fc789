import { z } from 'zod';
import { across, listField, numberField, record } from '#basics';
import {
  CouponCycle,
  type Day,
  DAY_COUNTS,
  dayField,
  frequencyField,
  inYears,
  PERCENT_HINT,
  type Period,
  periodsEndingAfter,
  yearFraction,
} from '#market';
import { maturesAfter } from '../fields.js';
import type { Redemption } from '../instrument.js';
import { Debt, debtFields, type Instalment, levelRepayment } from './debt.js';

const MOST_REPAYMENTS = 1_200;

export const amortizingTermsSchema = record({
  kind: z.enum(['amortizingBond', 'loan']),
  ...debtFields,
  couponPct: numberField(0, 100, PERCENT_HINT),
  frequency: frequencyField.default(2),
  dayCount: z.enum(DAY_COUNTS).default('ACT/ACT'),
  amortization: z.enum(['level', 'linear', 'scheduled']).describe('Equal payments, equal principal, or as listed'),
  repayments: listField(
    record({ date: dayField, principalPct: numberField(0, 100, 'It is a percent of the original face.') }),
    1,
    MOST_REPAYMENTS,
  ).optional(),
}).check(
  maturesAfter('start'),
  across(({ start, maturity, frequency, amortization, repayments }, fault) => {
    if ((amortization === 'scheduled') !== (repayments !== undefined)) {
      fault(['repayments'], 'Give repayments with the amortization "scheduled", and only with it.');
    }
    const cycle = new CouponCycle(maturity, frequency);
    let [early, all] = [0, 0];
    repayments?.forEach(({ date, principalPct }, index) => {
      if (date <= (repayments[index - 1]?.date ?? start) || date > maturity || !cycle.includes(date)) {
        fault(
          ['repayments', index, 'date'],
          'Repayments fall on coupon dates after the start, each once and in order.',
        );
      }
      all += principalPct;
      if (date < maturity) early = all;
    });
    if (early > 100 - 1e-9 || all > 100 + 1e-9) {
      fault(['repayments'], 'The repayments must leave something owed until the maturity, and add up to at most 100.');
    }
  }),
);
type AmortizingTerms = z.output<typeof amortizingTermsSchema>;

function interestTo({ couponPct, dayCount, maturity, frequency }: AmortizingTerms, period: Period, day: Day): number {
  const isWhole = period.isRegular && day === period.end && !dayCount.startsWith('ACT/36');
  const cycle = new CouponCycle(maturity, frequency);
  return (couponPct / 100) * (isWhole ? 1 / frequency : inYears(yearFraction(dayCount, period.start, day, cycle)));
}

function instalmentsOf(terms: AmortizingTerms): Instalment[] {
  const { start, maturity, frequency, couponPct, amortization, repayments = [] } = terms;
  const periods = periodsEndingAfter(new CouponCycle(maturity, frequency), start, start);
  const listed = new Map(repayments.map(({ date, principalPct }) => [date, principalPct / 100]));
  const levelRate = amortization === 'level' ? couponPct / 100 / frequency : 0;
  let owed = 1;
  return periods.map((period, index) => {
    const [balance, left] = [owed, periods.length - index];
    const isListed = amortization === 'scheduled' && left > 1;
    const principal = isListed ? (listed.get(period.end) ?? 0) : balance * levelRepayment(levelRate, left);
    owed -= principal;
    return { ...period, balance, principal, interest: balance * interestTo(terms, period, period.end) };
  });
}

/** A fixed-rate bond or loan that is repaid in instalments. */
export class AmortizingDebt extends Debt {
  constructor(
    private readonly terms: AmortizingTerms,
    redemption?: Redemption,
  ) {
    super(terms, instalmentsOf(terms), redemption);
  }

  protected earned(period: Period, day: Day): number {
    return interestTo(this.terms, period, day);
  }
}
