import { z } from 'zod';
import { listField, nonNegativeDecimalField, numberField } from '#basics';
import { addMonths, type Curve, type Day, dayField, ratePctField, tenorField, yearsBetween } from '#market';
import type { DatedAmount } from '../instrument.js';
import { leavingSchema, monthlyLeaving, referenceRate } from '../leaving.js';
import { power } from '../maths/power.js';

export const annuityFields = {
  accountValue: nonNegativeDecimalField.describe("On the block's date"),
  guaranteedPct: ratePctField.describe('Credited each year, compounded'),
  maturity: dayField.describe('When the accounts that are left are paid out'),
  referenceTenor: tenorField.prefault('5Y').describe('The term of the rate that policyholders compare theirs with'),
  surrenders: leavingSchema,
  surrenderChargesPct: listField(numberField(0, 100, 'It is a percent of the account.'), 0, 100)
    .default([])
    .describe("For each year from the block's date. Later years have none"),
};
export type AnnuityTerms = z.output<z.ZodObject<typeof annuityFields>>;

/** A block of deferred annuities, month by month. Each month's surrenders follow the curve seen at its start. */
export function annuityFlows(terms: AnnuityTerms, date: Day, curveOn: (day: Day) => Curve): DatedAmount[] {
  const { guaranteedPct, maturity, referenceTenor, surrenders, surrenderChargesPct } = terms;
  const flows: DatedAmount[] = [];
  let accounts = Number(terms.accountValue);
  for (let month = 0, start = date; start < maturity; month++) {
    const day = Math.min(addMonths(date, month + 1), maturity);
    accounts *= power(1 + guaranteedPct / 100, yearsBetween(start, day));
    if (day === maturity) return [...flows, { day, amount: accounts }];
    const incentive = referenceRate(curveOn(start), start, referenceTenor) - guaranteedPct / 100;
    const surrendered = accounts * monthlyLeaving(surrenders, incentive);
    flows.push({ day, amount: surrendered * (1 - (surrenderChargesPct[Math.floor(month / 12)] ?? 0) / 100) });
    accounts -= surrendered;
    start = day;
  }
  return flows;
}
