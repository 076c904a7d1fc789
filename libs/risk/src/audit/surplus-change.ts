import { z } from 'zod';
import { CAUSES } from './causes.js';

const endSchema = z.object({
  position: z.int(),
  date: z.iso.date().nullable().describe('The valuation date. It is null while the portfolio holds and owes nothing'),
  assets: z.number(),
  liabilities: z.number(),
  surplus: z.number(),
});

const changeFields = { assetChange: z.number(), liabilityChange: z.number(), surplusChange: z.number() };

export const surplusChangeSchema = z.object({
  portfolio: z.string(),
  currency: z.string(),
  from: endSchema,
  to: endSchema,
  surplusChange: z.number().describe('The whole: the parts and the residual sum to it'),
  parts: z.array(z.object({ name: z.enum(CAUSES), ...changeFields })),
  keyRates: z.array(z.object({ tenor: z.string(), ...changeFields })).describe('They sum to the part named rates'),
  residual: z.number().describe('The whole, from the two ends valued afresh, less the parts'),
  unvalued: z
    .array(z.object({ fromPosition: z.int(), toPosition: z.int(), reason: z.string() }))
    .describe('The first stretches in which the book had no value. What changed over them is in the residual'),
});
export type SurplusChange = z.output<typeof surplusChangeSchema>;
