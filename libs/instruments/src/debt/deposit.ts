import { z } from 'zod';
import { record } from '#basics';
import { CouponCycle, type Day, DAY_COUNTS, inYears, type Period, ratePctField, yearFraction } from '#market';
import { maturesAfter } from '../fields.js';
import type { Redemption } from '../instrument.js';
import { Debt, debtFields } from './debt.js';

export const depositTermsSchema = record({
  kind: z.literal('termDeposit'),
  ...debtFields,
  ratePct: ratePctField,
  dayCount: z.enum(DAY_COUNTS).default('ACT/360'),
}).check(maturesAfter('start'));
type DepositTerms = z.output<typeof depositTermsSchema>;

function simpleInterest({ ratePct, dayCount, start, maturity }: DepositTerms, day: Day): number {
  return (ratePct / 100) * inYears(yearFraction(dayCount, start, day, new CouponCycle(maturity, 1)));
}

/** Money lent for a term, and repaid with simple interest at its end. */
export class TermDeposit extends Debt {
  constructor(
    private readonly terms: DepositTerms,
    redemption?: Redemption,
  ) {
    const { start, maturity: end } = terms;
    super(
      terms,
      [{ start, end, isRegular: false, balance: 1, principal: 1, interest: simpleInterest(terms, end) }],
      redemption,
    );
  }

  protected earned(_period: Period, day: Day): number {
    return simpleInterest(this.terms, day);
  }
}
