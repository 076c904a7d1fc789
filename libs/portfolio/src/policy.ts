import { z } from 'zod';
import {
  across,
  Decimal,
  idField,
  listField,
  nonNegativeDecimalField,
  numberField,
  positiveDecimalField,
  record,
  shown,
} from '#basics';
import { nominalYears, type Tenor, tenorField } from '#market';

export const DEFAULT_KEY_RATES: readonly Tenor[] = [
  '3M',
  '6M',
  '1Y',
  '2Y',
  '3Y',
  '5Y',
  '7Y',
  '10Y',
  '15Y',
  '20Y',
  '30Y',
  '50Y',
];

const MOST_KEY_RATES = 60;
const MOST_UNIVERSE_ENTRIES = 20_000;

// Any closer, and two keys could fall on one day, or in the wrong order, on some valuation date.
const LEAST_KEY_SPACING_DAYS = 3.5;

/** Months hold their share of leap days, and weeks do not. */
const meanDays = (tenor: Tenor): number => nominalYears(tenor) * (tenor.endsWith('W') ? 365 : 365.25);

const bandField = numberField(0, 1_000, 'It is the widest gap either way, in years.');

const boundsSchema = record({
  durationGap: bandField.optional(),
  keyRateGap: bandField.optional(),
  minConvexityGap: numberField(-100_000, 100_000, 'It is in years squared.').optional(),
  minCash: nonNegativeDecimalField.optional(),
});
export type Bounds = z.output<typeof boundsSchema>;
export type LimitName = keyof Bounds;
export const LIMIT_NAMES = Object.keys(boundsSchema.shape) as LimitName[];

const universeEntrySchema = record({
  instrument: idField.optional(),
  swap: tenorField.optional(),
  costBp: numberField(0, 10_000, 'Costs are in basis points: write 8.5 for 0.085%.'),
  lot: positiveDecimalField.prefault('1000'),
  maxQuantity: nonNegativeDecimalField.optional(),
}).check(
  across(({ instrument, swap }, fault) => {
    if ((instrument === undefined) === (swap === undefined)) fault([], 'Give one of instrument and swap.');
  }),
);
export type UniverseEntry = z.output<typeof universeEntrySchema>;

export const policySchema = record({
  portfolio: idField,
  keyRates: listField(tenorField, 1, MOST_KEY_RATES).optional(),
  limits: boundsSchema,
  targets: boundsSchema.optional(),
  universe: listField(universeEntrySchema, 0, MOST_UNIVERSE_ENTRIES),
  auto: z.boolean().default(false),
  autoApprove: z.boolean().default(false),
  staleAfterDays: numberField(0, 200_000, 'It counts calendar days.', z.int()).optional(),
}).check(
  across(({ keyRates = [], limits, targets = {}, universe }, fault) => {
    keyRates.forEach((key, index) => {
      const previous = keyRates[index - 1];
      if (previous && meanDays(key) - meanDays(previous) < LEAST_KEY_SPACING_DAYS) {
        fault(
          ['keyRates', index],
          `${key} must be clearly longer than ${previous}. List each key once, shortest first.`,
        );
      }
    });
    for (const name of LIMIT_NAMES) {
      const [limit, target] = [limits[name], targets[name]];
      if (limit === undefined || target === undefined) continue;
      if (new Decimal(target).cmp(limit) === (name.startsWith('min') ? -1 : 1)) {
        fault(
          ['targets', name],
          `The target ${target} is looser than its limit, ${limit}. Tighten it, or leave it out.`,
        );
      }
    }
    const seen = new Set<string | number>();
    universe.forEach(({ instrument, swap }, index) => {
      const key = instrument ?? nominalYears(swap!);
      if (seen.has(key)) fault(['universe', index], `${shown(instrument ?? swap)} is listed twice. Keep one entry.`);
      seen.add(key);
    });
  }),
);
export type Policy = z.output<typeof policySchema>;
