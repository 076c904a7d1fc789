import { z } from 'zod';
import { compareText, decimalText, minorDigits } from '#basics';
import { dayText } from '#market';
import { instrumentIn, type Ledger } from '#portfolio';
import type { Valuation } from './book.js';
import { headingFields, warningSchema } from './report.js';
import { measuresOf } from './measures.js';

export const positionsReportSchema = z.object({
  ...headingFields,
  cash: z.string().describe('Rounded to the minor unit'),
  positions: z.array(
    z.object({
      instrument: z.string(),
      kind: z.string(),
      maturity: z.iso.date().optional().describe('The date of its last payment, if it has one'),
      quantity: z.string(),
      price: z.string().optional().describe("The model's clean price per 100"),
      spreadBp: z.number().optional(),
      value: z.number().describe('Accrued interest included'),
      duration: z.number().nullable(),
      convexity: z.number().nullable(),
      dv01: z.number(),
    }),
  ),
  warnings: z.array(warningSchema),
});
export type PositionsReport = z.output<typeof positionsReportSchema>;

/** Every holding that still has a quantity or a value. With cash, their values sum to the assets. */
export function positionsReport(ledger: Ledger, valuation: Valuation): PositionsReport {
  const { heading, market, holdings, postings, keyDays, cash, warnings } = valuation;
  const positions = [...postings]
    .filter(([, { instrument }]) => instrument.lastDay > market.today)
    .sort(([idA, a], [idB, b]) => a.instrument.lastDay - b.instrument.lastDay || compareText(idA, idB))
    .map(([id, posting]) => {
      const { instrument, spread, repriced } = posting;
      const isPriced = instrument.pricing && (repriced ?? !instrument.model);
      return {
        instrument: id,
        kind: instrumentIn(ledger, id).terms.kind,
        ...(instrument.lastDay < Infinity && { maturity: dayText(instrument.lastDay) }),
        quantity: decimalText(holdings.quantityOf(id)),
        ...(isPriced && { price: decimalText(market.unit(id).cleanPrice()) }),
        ...(isPriced && !instrument.model?.implied && { spreadBp: spread * 10_000 }),
        ...measuresOf(posting.exposure(market, keyDays)),
      };
    })
    .filter(({ quantity, value }) => quantity !== '0' || value !== 0);
  return { ...heading, cash: decimalText(cash, minorDigits(heading.currency)), positions, warnings };
}
