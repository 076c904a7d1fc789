import { z } from 'zod';
import { across, currencyField, idField, listField, numberField, priceField, record, shown } from '#basics';
import {
  CALENDAR_NAMES,
  CouponCycle,
  DAY_COUNTS,
  dayField,
  dayText,
  frequencyField,
  PERCENT_HINT,
  spreadBpField,
} from '#market';
import { labelFields, volBpField } from '../fields.js';

const [LEAST_DAYS_A_MONTH, LEAST_BUSINESS_DAYS_A_MONTH] = [28, 16];

export const bondFields = {
  couponPct: numberField(0, 100, PERCENT_HINT),
  maturity: dayField,
  frequency: frequencyField.default(2),
  dayCount: z.enum(DAY_COUNTS).default('ACT/ACT'),
  accrualStart: dayField.optional(),
  firstCoupon: dayField.optional(),
  exDividendDays: numberField(0, 60, 'It counts the days before each payment.', z.int()).optional(),
  calendar: z.enum(CALENDAR_NAMES).optional(),
  spreadBp: spreadBpField.default(0),
  ...labelFields,
};

/** The terms that fix a bond's flows. */
export type BondTerms = z.output<z.ZodObject<typeof bondFields>>;

export const bondDateRules = across<BondTerms>((terms, fault) => {
  const { maturity, frequency, accrualStart, firstCoupon, exDividendDays = 0, calendar } = terms;
  if (accrualStart !== undefined && accrualStart >= maturity) {
    fault(['accrualStart'], `Interest must start before the maturity, ${dayText(maturity)}.`);
  }
  const mostExDays = (12 / frequency) * (calendar ? LEAST_BUSINESS_DAYS_A_MONTH : LEAST_DAYS_A_MONTH) - 1;
  if (exDividendDays > mostExDays) {
    fault(['exDividendDays'], `${exDividendDays} days could cover a whole coupon period. Give at most ${mostExDays}.`);
  }
  if (firstCoupon === undefined) return;
  const cycle = new CouponCycle(maturity, frequency);
  if (accrualStart === undefined) {
    fault(['accrualStart'], 'A first coupon needs the date from which it accrues. Add accrualStart.');
  } else if (firstCoupon <= accrualStart || firstCoupon > maturity) {
    fault(['firstCoupon'], 'The first coupon must fall after accrualStart, and no later than the maturity.');
  } else if (!cycle.includes(firstCoupon)) {
    const back = cycle.periodsBack(firstCoupon);
    const around = `${dayText(cycle.date(back))} and ${dayText(cycle.date(back - 1))}`;
    fault(['firstCoupon'], `Coupon dates step back from the maturity. The nearest to this date are ${around}.`);
  }
});

const MOST_EXERCISES = 600;
const DEFAULT_MEAN_REVERSION = 0.03;

const exercisesField = listField(record({ date: dayField, price: priceField }), 0, MOST_EXERCISES).optional();

const optionFields = {
  calls: exercisesField.describe('The days on which the issuer may repay it, each at a clean price'),
  puts: exercisesField.describe('The days on which the holder may hand it back'),
  volBp: volBpField.optional().describe("The short rate's, in the Hull-White model"),
  meanReversion: numberField(0, 1, 'It is a rate a year: write 0.03 for 3%.').optional(),
};
export type OptionTerms = z.output<z.ZodObject<typeof optionFields>>;

export function hasOptions({ calls = [], puts = [] }: OptionTerms): boolean {
  return calls.length + puts.length > 0;
}

const optionRules = across<BondTerms & OptionTerms & { instrument: string }>((terms, fault) => {
  const { instrument, maturity, accrualStart = -Infinity, calls = [], puts = [] } = terms;
  if (hasOptions(terms) && terms.volBp === undefined) {
    fault(['volBp'], `${shown(instrument)} has calls or puts, and no volatility to value them. Add volBp.`);
  }
  for (const [name, list] of Object.entries({ calls, puts })) {
    const seen = new Set<number>();
    list.forEach(({ date }, index) => {
      if (date > maturity || date <= accrualStart) {
        fault([name, index, 'date'], `This is outside the life of the bond, which ends on ${dayText(maturity)}.`);
      } else if (seen.has(date)) fault([name, index, 'date'], `${dayText(date)} is listed twice. Keep one entry.`);
      seen.add(date);
    });
  }
  puts.forEach(({ date, price }, index) => {
    if (calls.some((call) => call.date === date && Number(call.price) < Number(price))) {
      fault(['puts', index, 'price'], 'A put cannot pay more than a call of the same day.');
    }
  });
});

export const bondTermsSchema = record({
  instrument: idField,
  kind: z.literal('bond'),
  currency: currencyField,
  ...bondFields,
  ...optionFields,
})
  .check(bondDateRules, optionRules)
  .overwrite((terms) =>
    hasOptions(terms) ? { ...terms, meanReversion: terms.meanReversion ?? DEFAULT_MEAN_REVERSION } : terms,
  );
