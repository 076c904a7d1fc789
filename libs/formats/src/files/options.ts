import { z } from 'zod';
import { currencyField, decimalField, idField, parsedField, record } from '#basics';
import { COMPOUNDINGS, dayField } from '#market';
import { FIELDS } from '../tables/fields.js';

export const FILE_KINDS = [
  'curve',
  'holdings',
  'trades',
  'prices',
  'bonds',
  'liabilities',
  'triangle',
  'mortality',
  'annuitants',
  'policy',
] as const;
export type FileKind = (typeof FILE_KINDS)[number];

function parseMapping(text: string) {
  const [, name = '', header = ''] = /^([^=]*)=(.+)$/.exec(text) ?? [];
  const field = FIELDS.find((known) => known.toLowerCase() === name.trim().toLowerCase());
  return field && { field, header };
}

const mappingField = parsedField(parseMapping, `is not FIELD=HEADER. The fields are ${FIELDS.join(', ')}.`, {});
const numberText = (pattern: RegExp, why: string) =>
  parsedField((text) => (pattern.test(text) ? Number(text) : undefined), why, {});

/** The options of an import, as the command line and the query string both give them. */
export const fileOptionFields = {
  curve: idField.optional().describe('The name of the curve in the files, and the curve of a new portfolio'),
  portfolio: idField.optional().describe('The portfolio of holdings, trades, liabilities and policies'),
  date: dayField.optional().describe('The date of a file that states none'),
  currency: currencyField
    .optional()
    .describe("The currency of a file that states none, or the one to take from EIOPA's"),
  kind: z.enum(FILE_KINDS).optional().describe('What the tables hold, where their headers fit two kinds'),
  sheet: idField.optional().describe('The sheet to read in a workbook'),
  map: z
    .preprocess((given) => (typeof given === 'string' ? [given] : given), z.array(mappingField).max(200))
    .optional()
    .describe('FIELD=HEADER: the column that holds a field. It may be repeated'),
  dates: z.enum(['day-first', 'month-first']).optional().describe('How to read 01/02/2024'),
  decimal: z.enum(['point', 'comma']).optional().describe('The decimal mark'),
  rates: z.enum(['percent', 'decimal']).optional().describe('Whether unmarked rates and coupons read 4.25 or 0.0425'),
  encoding: idField.optional().describe('The code page of text that is not Unicode; windows-1252 by default'),
  curveKind: z.enum(['par', 'zero']).optional().describe('Whether your own curve holds par or zero rates'),
  compounding: z
    .enum(Object.keys(COMPOUNDINGS) as (keyof typeof COMPOUNDINGS)[])
    .optional()
    .describe("How your own curve's zero rates compound, or how often its par rates pay"),
  cash: decimalField.optional().describe('The cash of holdings that list none'),
  block: idField.optional().describe('The name of a single block of liabilities'),
  scale: z.enum(['units', 'thousands', 'millions', 'billions']).optional().describe('The unit of liability amounts'),
  outflows: z.enum(['positive', 'negative']).optional().describe('The sign of what is paid out, in a liability file'),
  timing: z.enum(['start', 'mid', 'end']).optional().describe('When in each period liabilities are paid'),
  claims: z.enum(['cumulative', 'incremental']).optional().describe('How a triangle counts paid claims'),
  tail: numberText(/^[1-9](\.\d{1,12})?$/, 'is not a factor such as 1.02.')
    .optional()
    .describe("The development beyond a triangle's last year, such as 1.02"),
  tableYear: numberText(/^\d{4}$/, 'is not a year.')
    .optional()
    .describe("Use one calendar year's mortality at every age"),
};

export const fileOptionsSchema = record(fileOptionFields);
export type FileOptions = z.output<typeof fileOptionsSchema>;
