import { z } from 'zod';
import { counted, Refusal, shown } from '#basics';
import { headingFields, riskReportSchema } from './report.js';

const MOST_NAMED = 20;

const unpricedSchema = z.object({
  instrument: z.string(),
  quantity: z.string(),
  code: z.string(),
  message: z.string(),
});
export type Unpriced = z.output<typeof unpricedSchema>;

const unknown = z.null();

/** The report of a book with a holding that has no value. Every figure that would need that value is null. */
export const incompleteReportSchema = z.object({
  ...headingFields,
  unpriced: z.array(unpricedSchema).min(1),
  assets: z.object({ value: unknown, cash: unknown, duration: unknown, convexity: unknown, dv01: unknown }),
  liabilities: riskReportSchema.shape.liabilities,
  surplus: unknown,
  fundingRatio: unknown,
  durationGap: unknown,
  convexityGap: unknown,
  keyRates: unknown,
  breaches: unknown,
  warnings: riskReportSchema.shape.warnings,
});
export type IncompleteReport = z.output<typeof incompleteReportSchema>;

/** Whoever needs the whole book's value is refused with this. A risk report shows what it carries. */
export class IncompleteBook extends Refusal {
  readonly report: IncompleteReport;

  constructor(known: Pick<IncompleteReport, keyof typeof headingFields | 'unpriced' | 'liabilities' | 'warnings'>) {
    const { portfolio, unpriced } = known;
    const names = unpriced.slice(0, MOST_NAMED).map(({ instrument }) => shown(instrument));
    const { code, message } = unpriced[0]!;
    const count = counted(unpriced.length, 'holding');
    super('invalid', code, `${shown(portfolio)} has ${count} that cannot be priced: ${names.join(', ')}. ${message}`);
    this.report = {
      ...known,
      assets: { value: null, cash: null, duration: null, convexity: null, dv01: null },
      surplus: null,
      fundingRatio: null,
      durationGap: null,
      convexityGap: null,
      keyRates: null,
      breaches: null,
    };
  }
}
