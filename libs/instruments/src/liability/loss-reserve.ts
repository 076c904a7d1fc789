import type { z } from 'zod';
import { Decimal, type DecimalText, decimalText, listField, nonNegativeDecimalField, numberField } from '#basics';
import { addMonths, type Day } from '#market';

export const lossReserveFields = {
  reserve: nonNegativeDecimalField.describe('Undiscounted'),
  payoutPct: listField(numberField(-100, 100, 'It is a percent of the reserve.'), 1, 100).describe(
    "For each year from the block's date. They add up to 100",
  ),
};

/** Each year's share of the reserve, paid in the middle of that year. */
export function lossReserveFlows(
  { reserve, payoutPct }: z.output<z.ZodObject<typeof lossReserveFields>>,
  date: Day,
): { date: Day; amount: DecimalText }[] {
  return payoutPct.map((pct, year) => ({
    date: addMonths(date, 12 * year + 6),
    amount: decimalText(new Decimal(reserve).times(pct).div(100)),
  }));
}
