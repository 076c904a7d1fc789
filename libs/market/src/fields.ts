import { z } from 'zod';
import { numberField, parsedField } from '#basics';
import { FIRST_YEAR, LAST_YEAR, parseDay } from './day.js';
import { MOST_TENOR_YEARS, parseTenor } from './tenor.js';

export const dayField = parsedField(
  parseDay,
  `is not a date. Write a real calendar date as YYYY-MM-DD, in the years ${FIRST_YEAR} to ${LAST_YEAR}.`,
  { format: 'date', examples: ['2024-06-28'] },
);

export const tenorField = parsedField(
  parseTenor,
  `is not a tenor. Write whole weeks, months or years, such as "6W", "3M" or "10Y", up to ${MOST_TENOR_YEARS}Y.`,
  { pattern: '^[1-9][0-9]*[WMY]$', examples: ['10Y'] },
);

export const PERCENT_HINT = 'Rates are in percent: write 4.25 for 4.25%.';
export const ratePctField = numberField(-20, 100, PERCENT_HINT);
export const spreadBpField = numberField(-2_000, 10_000, 'Spreads are in basis points: write 35 for 0.35%.');

/** Payments a year. */
export const frequencyField = z.literal([1, 2, 3, 4, 6, 12]);
