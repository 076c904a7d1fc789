import { orRefusal, Refusal, shown } from '#basics';
import { LIMIT_NAMES, type LimitName, limitOf, namesUnder, type Policy, type Settings, settingsIn } from '#portfolio';
import type { Valuation } from './book.js';
import { perUnitOf } from './exposure.js';
import type { LimitKind, LimitUnit, Measure } from './limits/limit-kind.js';
import { type Standing, standingOf } from './limits/standing.js';
import { LIMITS } from './limits/table.js';
import type { Breach } from './report.js';

/** One limit or target. The breach check, the optimizer's model, its final check and approval all read this one definition. */
export interface Condition extends Measure, Pick<LimitKind, 'shape'> {
  limit: LimitName;
  /** The entry of the policy that gives its bound. */
  setting: string;
  bound: number;
  /** Whether the bound is on the amount for each unit of assets, and not on the amount itself. */
  isPerAssets: boolean;
}

const PER_ASSETS: readonly LimitUnit[] = ['years', 'years²', 'years³', '%'];

export function conditionsFor(settings: Settings, valuation: Valuation): Condition[] {
  const set = new Set(Object.keys(settings).map(limitOf));
  const conditions: Condition[] = [];
  for (const limit of LIMIT_NAMES.filter((name) => set.has(name))) {
    const kind = LIMITS[limit];
    const [{ shape }, isPerAssets] = [kind, PER_ASSETS.includes(kind.unit)];
    for (const measure of kind.measures(valuation, valuation.portfolio.policy!, namesUnder(limit, settings))) {
      const own = `${limit}:${measure.tenor ?? measure.name}`;
      const setting = own in settings ? own : limit;
      if (setting in settings)
        conditions.push({ limit, setting, bound: settings[setting]!, shape, isPerAssets, ...measure });
    }
  }
  return conditions;
}

/** The policy's targets, with the defaults that its limits imply. Cash always has one: it never goes below zero. */
export function targetsOf({ limits, targets }: Pick<Policy, 'limits' | 'targets'>, assetValue: number): Settings {
  const implied = Object.entries(settingsIn(limits)).map(([setting, limit]): [string, number] => [
    setting,
    LIMITS[limitOf(setting)].defaultTarget(limit, assetValue),
  ]);
  return { minCash: 0, ...Object.fromEntries(implied), ...settingsIn(targets) };
}

/** What a condition found on one book. It outlasts the valuation, and serves for any bound. */
export interface Reading {
  amount: number;
  assetValue: number;
}

export function readingOf(condition: Condition, standing: Standing): Reading {
  const amount = condition.amount(standing);
  if (!Number.isNaN(amount)) return { amount, assetValue: standing.assets.value };
  throw new Refusal('invalid', 'value-overflow', 'It has no finite value. Check the latest curves and quotes.');
}

export function valueOf({ isPerAssets, limit, tangentAt }: Condition, { amount, assetValue }: Reading): number | null {
  // Dividing by negative assets would turn the worst share, sum or eigenvalue into one that passes.
  if (isPerAssets && assetValue < 0 && (LIMITS[limit].unit === '%' || tangentAt)) return null;
  return isPerAssets ? perUnitOf(amount, assetValue) : amount;
}

// What rounding can leave in a gap that is exactly on its bound.
const GAP_ROUNDING = 1e-9;

/** By how much a condition is missed, in its own unit. It is zero when it holds. */
export function shortfall(condition: Condition, reading: Reading): number {
  const { shape, bound, center = 0 } = condition;
  const value = valueOf(condition, reading);
  // Exposure with no assets behind it is a gap without bound.
  if (value === null) return perUnitOf(1, reading.amount) === null ? 0 : Infinity;
  const missed = { band: Math.abs(value - center) - bound, cap: value - bound, floor: bound - value }[shape];
  return missed > (condition.isPerAssets ? GAP_ROUNDING : 0) ? missed : 0;
}

export type LimitIdentity = Pick<Breach, 'limit' | 'tenor' | 'name'>;

export function nameOf({ limit, tenor, name }: Condition): LimitIdentity {
  return { limit, ...(tenor !== undefined && { tenor }), ...(name !== undefined && { name }) };
}

/** As a sentence would name it. */
export function labelOf({ limit, tenor, name }: LimitIdentity): string {
  return [LIMITS[limit].label, tenor, name && shown(name)].filter(Boolean).join(' ');
}

/** A limit that cannot be evaluated is a breach with a reason, since nothing shows that it holds. */
export function verdictOn(
  condition: Condition,
  standing: Standing,
): { value: number | null; isBreached: boolean; reason?: string } {
  const reading = orRefusal(() => readingOf(condition, standing));
  if (reading instanceof Refusal) return { value: null, isBreached: true, reason: reading.message };
  return { value: valueOf(condition, reading), isBreached: shortfall(condition, reading) > 0 };
}

function breachOf(condition: Condition, standing: Standing): Breach | undefined {
  const { bound, center } = condition;
  const { value, isBreached, reason } = verdictOn(condition, standing);
  if (!isBreached) return undefined;
  const detail = reason === undefined ? center !== undefined && { center } : { reason };
  return Object.assign(nameOf(condition), { value, bound }, detail || {});
}

/** Where `proposedAfter` is given, the rules for single trades judge only those recorded after that position. */
export function breachesOf(valuation: Valuation, proposedAfter?: number): Breach[] {
  const standing = standingOf(valuation, proposedAfter);
  return conditionsFor(settingsIn(valuation.portfolio.policy?.limits), valuation)
    .map((condition) => breachOf(condition, standing))
    .filter((breach) => breach !== undefined);
}
