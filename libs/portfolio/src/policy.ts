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
import type { Terms } from '#instruments';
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
const MOST_YIELD_BETAS = 1_000;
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
  forward: tenorField.optional().describe('How long after the valuation date the swap starts'),
  costBp: numberField(0, 10_000, 'Costs are in basis points: write 8.5 for 0.085%.').optional(),
  costPerContract: nonNegativeDecimalField.optional().describe('In place of costBp, for futures and options'),
  lot: positiveDecimalField.optional().describe('By default 1000, or 1 for contracts'),
  maxQuantity: nonNegativeDecimalField.optional(),
})
  .check(
    across(({ instrument, swap, forward, costBp, costPerContract }, fault) => {
      if ((instrument === undefined) === (swap === undefined)) fault([], 'Give one of instrument and swap.');
      if (forward && !swap) fault(['forward'], 'Only a swap entry can start forward.');
      if ((costBp === undefined) === (costPerContract === undefined) || (swap && costBp === undefined)) {
        fault(['costBp'], 'Give costBp, or for a future or an option costPerContract.');
      }
    }),
  )
  .transform((entry) => ({ ...entry, lot: entry.lot ?? (entry.costPerContract === undefined ? '1000' : '1') }));
export type UniverseEntry = z.output<typeof universeEntrySchema>;

/** The same for every way of writing one offer of new swaps. */
export function offerKey({ swap, forward }: Pick<UniverseEntry, 'swap' | 'forward'>): string | undefined {
  return swap && `${forward ? nominalYears(forward) : 0} ${nominalYears(swap)}`;
}

const yieldBetaSchema = record({
  instrument: idField.optional(),
  sector: idField.optional(),
  beta: numberField(0, 5, "It is the yield's move for each 1 of the curve's."),
}).check(
  across(({ instrument, sector }, fault) => {
    if ((instrument === undefined) === (sector === undefined)) fault([], 'Give one of instrument and sector.');
  }),
);

export const policySchema = record({
  portfolio: idField,
  keyRates: listField(tenorField, 1, MOST_KEY_RATES).optional(),
  limits: boundsSchema,
  targets: boundsSchema.optional(),
  universe: listField(universeEntrySchema, 0, MOST_UNIVERSE_ENTRIES),
  yieldBetas: listField(yieldBetaSchema, 0, MOST_YIELD_BETAS).default([]),
  liabilityBasis: z.enum(['run-off', 'going-concern']).default('run-off'),
  auto: z.boolean().default(false),
  autoApprove: z.boolean().default(false),
  staleAfterDays: numberField(0, 200_000, 'It counts calendar days.', z.int()).optional(),
}).check(
  across(({ keyRates = [], limits, targets = {}, universe, yieldBetas }, fault) => {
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
    const seen = new Set<string>();
    yieldBetas.forEach(({ instrument, sector }, index) => {
      const key = JSON.stringify({ instrument, sector });
      if (seen.has(key)) fault(['yieldBetas', index], `${shown(instrument ?? sector)} has two betas. Keep one.`);
      seen.add(key);
    });
    universe.forEach(({ instrument, swap, forward }, index) => {
      const key = JSON.stringify([instrument, offerKey({ swap, forward })]);
      if (seen.has(key)) fault(['universe', index], `${shown(instrument ?? swap)} is listed twice. Keep one entry.`);
      seen.add(key);
    });
  }),
);
export type Policy = z.output<typeof policySchema>;

/** The instrument's own beta, else its sector's, else 1. */
export function yieldBetaOf(policy: Policy | undefined, terms: Terms): number {
  const sector = 'sector' in terms ? terms.sector : undefined;
  const own = policy?.yieldBetas.find(({ instrument }) => instrument === terms.instrument);
  return (own ?? policy?.yieldBetas.find((entry) => sector !== undefined && entry.sector === sector))?.beta ?? 1;
}
