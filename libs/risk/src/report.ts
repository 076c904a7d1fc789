import { z } from 'zod';
import { LIMIT_NAMES } from '#portfolio';

const ratio = z.number().nullable();

const sideSchema = z.object({
  value: z.number(),
  duration: ratio.describe('Years'),
  convexity: ratio.describe('Years squared'),
  dv01: z.number().describe('The value lost if rates rise by one basis point'),
});

export const limitFields = { limit: z.enum(LIMIT_NAMES), tenor: z.string().optional() };

const breachSchema = z.object({ ...limitFields, value: ratio, bound: z.number() });
export type Breach = z.output<typeof breachSchema>;

export const warningSchema = z.object({ code: z.string(), message: z.string(), instrument: z.string().optional() });
export type Warning = z.output<typeof warningSchema>;

export const headingFields = {
  portfolio: z.string(),
  date: z.iso.date().describe('The valuation date'),
  position: z.int().describe('The last event that was known'),
  currency: z.string(),
};
export type Heading = z.output<z.ZodObject<typeof headingFields>>;

export const riskReportSchema = z.object({
  ...headingFields,
  assets: sideSchema.extend({
    cash: z.number(),
    initialMargin: z.number().optional().describe('The part of cash that open futures tie up'),
  }),
  liabilities: sideSchema,
  surplus: z.number(),
  fundingRatio: ratio,
  durationGap: ratio,
  convexityGap: ratio,
  keyRates: z.array(
    z.object({
      tenor: z.string(),
      assets: ratio,
      liabilities: ratio,
      gap: ratio,
      dv01: z.number().describe("The surplus's"),
    }),
  ),
  hasLimits: z.boolean().describe('False if no policy sets any, so that nothing can be breached'),
  breaches: z.array(breachSchema),
  warnings: z.array(warningSchema).describe('What looks odd, or rests on a stand-in'),
});
export type RiskReport = z.output<typeof riskReportSchema>;
