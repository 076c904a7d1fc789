import { z } from 'zod';
import { across, currencyField, idField, numberField, priceField, record, Refusal } from '#basics';
import { type Day, dayField, dayText, inYears, PERCENT_HINT } from '#market';
import { flatRateFor, type TimedAmount } from '../flat-rate.js';
import { Bond } from './bond.js';
import { bondDateRules, bondFields, type BondTerms } from './terms.js';

const optionField = z
  .custom<undefined>(() => false, 'Calls and puts are not supported here: a yield is for fixed flows. Leave them out.')
  .optional();

export const bondQuestionSchema = record({
  terms: record({
    instrument: idField.optional(),
    kind: z.literal('bond').optional(),
    currency: currencyField.optional(),
    ...bondFields,
    calls: optionField,
    puts: optionField,
    volBp: optionField,
    meanReversion: optionField,
  }).check(bondDateRules),
  settleDate: dayField,
  yieldPct: numberField(-50, 300, PERCENT_HINT).optional(),
  price: priceField.optional(),
}).check(
  across(({ yieldPct, price }, fault) => {
    if ((yieldPct === undefined) === (price === undefined)) fault(['price'], 'Give one of yieldPct and price.');
  }),
);
export type BondQuestion = z.output<typeof bondQuestionSchema>;

export const bondAnswerSchema = z.object({
  price: z.number().describe('Clean, per 100 of face'),
  accrued: z.number().describe('Per 100 of face; negative when ex-dividend'),
  yieldPct: z.number().describe('Compounded at the coupon frequency'),
  macaulayDuration: z.number(),
  modifiedDuration: z.number(),
  convexity: z.number(),
});
export type BondAnswer = z.output<typeof bondAnswerSchema>;

/**
 * A buyer's flows per 100 of face, timed in years by the bond's own day count. Thirty-day months do not add up, so a
 * period lasts as long as it pays for, and the time left in one is the whole less the part that has run.
 */
function timedFlows(bond: Bond, terms: BondTerms, settlement: Day): TimedAmount[] {
  const years = (from: Day, to: Day) => inYears(bond.fraction(from, to));
  const flows: TimedAmount[] = [];
  let toEnd: number | undefined;
  let time = 0;
  for (const coupon of bond.couponsAfter(settlement)) {
    const length = inYears(bond.paidFraction(coupon));
    if (toEnd !== undefined) toEnd += length;
    else if (settlement >= coupon.end) toEnd = -years(coupon.end, settlement);
    else toEnd = Math.max(0, length - years(coupon.start, settlement));
    time = toEnd + years(coupon.end, coupon.payDay);
    if (coupon.exDay > settlement) flows.push({ time, amount: terms.couponPct * length });
  }
  return [...flows, { time, amount: 100 }].filter((flow) => flow.amount > 0);
}

/** A bond's price from its yield or its yield from its price, with the durations and convexity at that yield. */
export function calculateBond({ terms, settleDate, yieldPct, price }: BondQuestion): BondAnswer {
  const bond = new Bond(terms);
  if (settleDate >= bond.lastDay) {
    const message = `The bond is repaid on ${dayText(bond.lastDay)}. Give an earlier settlement date.`;
    throw Refusal.at('settleDate', 'instrument-ended', message);
  }
  const { frequency } = terms;
  const flows = timedFlows(bond, terms, settleDate);
  if (price !== undefined && flows.at(-1)!.time === 0) {
    const message =
      `${terms.dayCount} counts no time from this day to the last payment, so every yield gives the same price. ` +
      'Give an earlier settlement date.';
    throw Refusal.at('settleDate', 'no-yield', message);
  }
  const accrued = 100 * bond.accrued(settleDate);
  const force =
    yieldPct === undefined
      ? flatRateFor(flows, Number(price) + accrued)
      : frequency * Math.log1p(yieldPct / 100 / frequency);

  let [dirty, timed, curved] = [0, 0, 0];
  for (const { time, amount } of flows) {
    const worth = amount * Math.exp(-force * time);
    dirty += worth;
    timed += time * worth;
    curved += time * (time + 1 / frequency) * worth;
  }
  const growth = Math.exp(force / frequency);
  const answer = {
    price: price === undefined ? dirty - accrued : Number(price),
    accrued,
    yieldPct: yieldPct ?? 100 * frequency * Math.expm1(force / frequency),
    macaulayDuration: timed / dirty,
    modifiedDuration: timed / dirty / growth,
    convexity: curved / dirty / growth ** 2,
  };
  if (Object.values(answer).every(Number.isFinite)) return answer;
  throw price === undefined
    ? Refusal.at('yieldPct', 'no-yield', `No finite price has this yield. Check the yield. ${PERCENT_HINT}`)
    : Refusal.at(
        'price',
        'no-yield',
        'No finite yield gives this price. Check the price: it is clean, per 100 of face.',
      );
}
