import { z } from 'zod';
import { across, currencyField, idField, record } from '#basics';
import { DAY_COUNTS, dayField, dayText, frequencyField, ratePctField, tenorField } from '#market';
import { FLOATING_INDICES } from '../instrument.js';

export const swapTermsSchema = record({
  instrument: idField,
  kind: z.literal('swap'),
  currency: currencyField,
  start: dayField,
  maturity: dayField,
  fixedPct: ratePctField,
  frequency: frequencyField.default(1),
  dayCount: z.enum(DAY_COUNTS).default('ACT/360'),
  floating: z.enum(FLOATING_INDICES).default('overnight'),
  offeredAs: tenorField.optional().describe('The universe entry that this swap came from, and whose cap it uses'),
}).check(
  across(({ start, maturity }, fault) => {
    if (maturity <= start) fault(['maturity'], `The swap must mature after its start, ${dayText(start)}.`);
  }),
);

export type SwapTerms = z.output<typeof swapTermsSchema>;
