import { z } from 'zod';
import { compareText, Decimal, decimalText, minorDigits } from '#basics';
import type { Instrument } from '#instruments';
import { dayText } from '#market';
import { instrumentIn, type Ledger } from '#portfolio';
import type { Valuation } from './book.js';
import type { Market } from './market.js';
import { headingFields, warningSchema } from './report.js';
import { measuresOf } from './risk-report.js';

const PRICE_PLACES = 10;

export const positionsReportSchema = z.object({
  ...headingFields,
  cash: z.string().describe('Rounded to the minor unit'),
  positions: z.array(
    z.object({
      instrument: z.string(),
      kind: z.string(),
      maturity: z.iso.date().describe('The date of its last payment'),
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

/** The clean price per 100 at which a unit's dirty value changes hands on the valuation date. */
export function cleanPrice({ pricing }: Instrument, unitValue: number, { today }: Market): Decimal {
  return new Decimal((100 * (unitValue - (pricing?.accrued(today) ?? 0))).toFixed(PRICE_PLACES));
}

/** Every holding that still has a quantity or a value. With cash, their values sum to the assets. */
export function positionsReport(ledger: Ledger, valuation: Valuation): PositionsReport {
  const { heading, market, holdings, postings, cash, warnings } = valuation;
  const noKeys = [market.today];
  const positions = [...postings]
    .filter(([, { instrument }]) => instrument.lastDay > market.today)
    .sort(([idA, a], [idB, b]) => a.instrument.lastDay - b.instrument.lastDay || compareText(idA, idB))
    .map(([id, { instrument, flows, amounts, spread }]) => ({
      instrument: id,
      kind: instrumentIn(ledger, id).terms.kind,
      maturity: dayText(instrument.lastDay),
      quantity: decimalText(holdings.quantityOf(id)),
      ...(instrument.pricing && {
        price: decimalText(cleanPrice(instrument, market.unitExposure(instrument, spread, noKeys).value, market)),
        spreadBp: spread * 10_000,
      }),
      ...measuresOf(market.exposureOf(instrument, flows, amounts, spread, noKeys)),
    }))
    .filter(({ quantity, value }) => quantity !== '0' || value !== 0);
  return { ...heading, cash: decimalText(cash, minorDigits(heading.currency)), positions, warnings };
}
