import type { Tenor } from '#market';
import { type Bounds, LIMIT_NAMES, type LimitName, type Policy } from '#portfolio';
import { type Exposure, perUnitOf } from './exposure.js';
import type { Breach } from './report.js';

/** Both sides of a book, or the change that a trade makes to them. */
export interface BalanceSheet {
  /** Cash included. */
  assets: Exposure;
  liabilities: Exposure;
  cash: number;
  /** The part of cash that open futures tie up. */
  initialMargin: number;
}

/** One limit or target. The breach check, the optimizer's model and its final check all read this one definition. */
export interface Condition {
  limit: LimitName;
  tenor?: Tenor;
  bound: number;
  /** A band holds within ±bound. A floor holds at or above it. */
  shape: 'band' | 'floor';
  /** Whether the bound is on the amount for each unit of assets, and not on the amount itself. */
  isPerAssets: boolean;
  /** In currency, and linear in the balance sheet. */
  amount(sheet: BalanceSheet): number;
}

type Measure = Omit<Condition, 'limit' | 'bound'>;

function gap(shape: Condition['shape'], of: (side: Exposure) => number): Measure {
  return { shape, isPerAssets: true, amount: ({ assets, liabilities }) => of(assets) - of(liabilities) };
}

interface LimitKind {
  measures(keyRates: readonly Tenor[]): Measure[];
  defaultTarget(limit: number, assetValue: number): number;
}

const LIMITS: Record<LimitName, LimitKind> = {
  durationGap: {
    measures: () => [gap('band', (side) => side.dollarDuration)],
    defaultTarget: (limit) => limit / 2,
  },
  keyRateGap: {
    measures: (keys) => keys.map((tenor, key) => ({ tenor, ...gap('band', (side) => side.dollarKeyRates[key]!) })),
    defaultTarget: (limit) => limit / 2,
  },
  minConvexityGap: {
    measures: () => [gap('floor', (side) => side.dollarConvexity)],
    defaultTarget: (limit) => limit + 1,
  },
  minCash: {
    measures: () => [{ shape: 'floor', isPerAssets: false, amount: ({ cash, initialMargin }) => cash - initialMargin }],
    defaultTarget: (limit, assetValue) => limit + 0.005 * assetValue,
  },
};

export function conditionsFor(
  bounds: Bounds | Partial<Record<LimitName, number>>,
  keys: readonly Tenor[],
): Condition[] {
  return LIMIT_NAMES.flatMap((limit) =>
    bounds[limit] === undefined
      ? []
      : LIMITS[limit].measures(keys).map((measure) => ({ limit, bound: Number(bounds[limit]), ...measure })),
  );
}

/** The policy's targets, with the defaults that its limits imply. Cash always has one: it never goes below zero. */
export function targetsOf({ limits, targets }: Policy, assetValue: number): Partial<Record<LimitName, number>> {
  const bounds: Partial<Record<LimitName, number>> = { minCash: 0 };
  for (const name of LIMIT_NAMES) {
    if (targets?.[name] !== undefined) bounds[name] = Number(targets[name]);
    else if (limits[name] !== undefined) bounds[name] = LIMITS[name].defaultTarget(Number(limits[name]), assetValue);
  }
  return bounds;
}

export function valueOf(condition: Condition, sheet: BalanceSheet): number | null {
  const amount = condition.amount(sheet);
  return condition.isPerAssets ? perUnitOf(amount, sheet.assets.value) : amount;
}

// What rounding can leave in a gap that is exactly on its bound.
const GAP_ROUNDING = 1e-9;

/** By how much a condition is missed, in its own unit. It is zero when it holds. */
export function shortfall(condition: Condition, sheet: BalanceSheet): number {
  const value = valueOf(condition, sheet);
  // Exposure with no assets behind it is a gap without bound.
  if (value === null) return perUnitOf(1, condition.amount(sheet)) === null ? 0 : Infinity;
  const missed = condition.shape === 'band' ? Math.abs(value) - condition.bound : condition.bound - value;
  return missed > (condition.isPerAssets ? GAP_ROUNDING : 0) ? missed : 0;
}

export function nameOf({ limit, tenor }: Condition): { limit: LimitName; tenor?: string } {
  return tenor === undefined ? { limit } : { limit, tenor };
}

export function breachesOf(conditions: readonly Condition[], sheet: BalanceSheet): Breach[] {
  return conditions
    .filter((condition) => shortfall(condition, sheet) > 0)
    .map((condition) => ({ ...nameOf(condition), value: valueOf(condition, sheet), bound: condition.bound }));
}
