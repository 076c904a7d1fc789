import { z } from 'zod';
import { currencyField, idField, record } from '#basics';
import { DAY_COUNTS, dayField, frequencyField, ratePctField, tenorField } from '#market';
import { maturesAfter } from '../fields.js';
import { FLOATING_INDICES } from '../instrument.js';

export const fixedLegFields = {
  frequency: frequencyField.default(1),
  dayCount: z.enum(DAY_COUNTS).default('ACT/360'),
};

export const swapTermsSchema = record({
  instrument: idField,
  kind: z.literal('swap'),
  currency: currencyField,
  start: dayField,
  maturity: dayField,
  fixedPct: ratePctField,
  ...fixedLegFields,
  floating: z.enum(FLOATING_INDICES).default('overnight'),
  offeredAs: tenorField.optional().describe('The universe entry that this swap came from, and whose cap it uses'),
  offeredForward: tenorField.optional().describe("That entry's forward, if it has one"),
}).check(maturesAfter('start'));

export type SwapTerms = z.output<typeof swapTermsSchema>;
