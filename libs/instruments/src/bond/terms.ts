import { z } from 'zod';
import { across, currencyField, idField, MOST_ID_LENGTH, numberField, record, textField } from '#basics';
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

const [LEAST_DAYS_A_MONTH, LEAST_BUSINESS_DAYS_A_MONTH] = [28, 16];

const optionField = z
  .custom<undefined>(() => false, 'Bonds with calls or puts are not supported: they cannot be valued as fixed flows.')
  .optional();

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
  issuer: textField(MOST_ID_LENGTH).optional(),
  sector: textField(MOST_ID_LENGTH).optional(),
  rating: textField(MOST_ID_LENGTH).optional(),
  calls: optionField,
  puts: optionField,
  volBp: optionField,
  meanReversion: optionField,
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

export const bondTermsSchema = record({
  instrument: idField,
  kind: z.literal('bond'),
  currency: currencyField,
  ...bondFields,
}).check(bondDateRules);
