import { z } from 'zod';
import { Decimal, decimalText, getOrAdd, minorDigits, ZERO } from '#basics';
import { type Day, dayText } from '#market';
import type { Valuation } from './book.js';
import { headingFields } from './report.js';

export const cashflowsReportSchema = z.object({
  ...headingFields,
  cashflows: z.array(
    z.object({
      date: z.iso.date(),
      assets: z.string().describe("Received, with floating payments at the curve's forward rates"),
      liabilities: z.string().describe('Paid out'),
      net: z.string(),
    }),
  ),
});
export type CashflowsReport = z.output<typeof cashflowsReportSchema>;

/** The flows after the valuation date, undiscounted and netted by day. */
export function cashflowsReport({ heading, market, postings, liabilityFlows }: Valuation): CashflowsReport {
  const byDay = new Map<Day, { received: number; paid: Decimal }>();
  const on = (day: Day) => getOrAdd(byDay, day, () => ({ received: 0, paid: ZERO }));
  for (const id of [...postings.keys()].sort()) {
    const { flows, amounts } = postings.get(id)!;
    flows.forEach(({ day, kind }, index) => {
      if (day > market.today && kind !== 'reset' && amounts[index] !== 0) on(day).received += amounts[index]!;
    });
  }
  for (const { date, amount } of liabilityFlows.flatMap(({ cashflows }) => cashflows)) {
    if (date > market.today) on(date).paid = on(date).paid.plus(amount);
  }
  const cashflows = [...byDay]
    .sort(([a], [b]) => a - b)
    .map(([day, { received, paid }]) => {
      const assets = new Decimal(received).round(minorDigits(heading.currency));
      const net = decimalText(assets.minus(paid));
      return { date: dayText(day), assets: decimalText(assets), liabilities: decimalText(paid), net };
    });
  return { ...heading, cashflows };
}
