import { z } from 'zod';
import { type LimitName, limitOf, type Settings, settingsIn } from '#portfolio';
import type { Valuation } from '../book.js';
import { conditionsFor, labelOf, nameOf, targetsOf, verdictOn } from '../conditions.js';
import { LIMIT_UNITS } from '../limits/limit-kind.js';
import { standingOf } from '../limits/standing.js';
import { LIMITS } from '../limits/table.js';
import { type Breach, limitFields } from '../report.js';
import { ratio, view } from './view.js';

export const limitReadingSchema = z.object({
  ...limitFields,
  label: z.string(),
  unit: z.enum(LIMIT_UNITS),
  shape: z
    .enum(['band', 'cap', 'floor'])
    .describe('It holds within ±bound of `center`, at most at it, or at least at it'),
  value: ratio,
  bound: ratio.describe('Null where there is only a target'),
  target: z.number().optional(),
  center: z.number().optional(),
  isBreached: z.boolean(),
  reason: z.string().optional().describe('Why it could not be evaluated. Its value is then null'),
});
export type LimitReading = z.output<typeof limitReadingSchema>;

function described(identity: Pick<Breach, 'limit' | 'tenor' | 'name'>) {
  const { unit, shape } = LIMITS[identity.limit];
  return { label: labelOf(identity), unit, shape };
}

export function readingOfBreach(breach: Breach): LimitReading {
  return { ...breach, ...described(breach), isBreached: true };
}

/** Where the book stands against each limit of its policy, and then against each target that has no limit. */
export function limitReadings(valuation: Valuation, only?: readonly LimitName[]): LimitReading[] {
  const { policy } = valuation.portfolio;
  if (!policy) return [];
  const standing = standingOf(valuation);
  const byLabel = (settings: Settings) => {
    const wanted = Object.entries(settings).filter(([setting]) => only?.includes(limitOf(setting)) ?? true);
    const conditions = conditionsFor(Object.fromEntries(wanted), valuation);
    return new Map(conditions.map((condition) => [JSON.stringify(nameOf(condition)), condition]));
  };
  const limits = byLabel(settingsIn(policy.limits));
  const targets = byLabel(targetsOf(policy, valuation.sheet.assets.value));
  return [...limits, ...[...targets].filter(([key]) => !limits.has(key))].map(([key, condition]) => {
    const [limit, target, { center }] = [limits.get(key), targets.get(key), condition];
    return {
      ...nameOf(condition),
      ...described(condition),
      bound: limit?.bound ?? null,
      ...(target && { target: target.bound }),
      ...(center !== undefined && { center }),
      ...verdictOn(condition, standing),
      ...(!limit && { isBreached: false }),
    };
  });
}

export const limitsView = view({
  summary: 'Where the book stands against each limit and target',
  options: {},
  figures: { limits: z.array(limitReadingSchema) },
  compute: ({ valuation }) => ({ limits: limitReadings(valuation) }),
});
