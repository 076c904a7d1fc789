import { Decimal } from '#basics';
import type { LimitName } from '#portfolio';
import { type BalanceSheet, type Condition, nameOf, shortfall } from '#risk';
import { closestTo } from './closest.js';
import type { Draft } from './proposal.js';
import type { Outcome, Rebalance, Targets } from './rebalance.js';

type Amounts = ReadonlyMap<LimitName, number>;

// The least loosening leaves room for just one plan. These are added until an ordinary search finds one too.
const PADDINGS = [1e-4, 2e-3, 2e-2, 0.1, 0.3, 1, 10, 1_000];
const SIGNIFICANT_DIGITS = 4;

function missesOf(conditions: readonly Condition[], sheet: BalanceSheet): Map<LimitName, number> {
  const misses = new Map<LimitName, number>();
  for (const condition of conditions) {
    const miss = shortfall(condition, sheet);
    if (miss > (misses.get(condition.limit) ?? 0)) misses.set(condition.limit, miss);
  }
  return misses;
}

function loosenedBy(targets: Targets, needs: Amounts): Targets {
  const loosened = { ...targets };
  for (const [limit, needed] of needs) {
    loosened[limit] = new Decimal(targets[limit]!).plus(limit.startsWith('min') ? -needed : needed).toNumber();
  }
  return loosened;
}

function padded(misses: Amounts, padding: number, mostCash: number): Amounts {
  const needs = [...misses].map(([limit, miss]): [LimitName, number] => {
    const needed = new Decimal(miss * (1 + padding)).prec(SIGNIFICANT_DIGITS, Decimal.roundUp).toNumber();
    return [limit, limit === 'minCash' ? Math.min(needed, mostCash) : needed];
  });
  return new Map(needs.filter(([, needed]) => needed > 0));
}

/** By bisection, since it is the searches that fail that take the time. What it gives has been seen to work. */
function leastPadding(works: (padding: number) => boolean): number | undefined {
  let [low, high] = [0, PADDINGS.length];
  while (low < high) {
    const middle = (low + high - 1) >> 1;
    if (works(PADDINGS[middle]!)) high = middle;
    else low = middle + 1;
  }
  return PADDINGS[high];
}

/**
 * Which targets cannot be met together, and the least loosening that works in whole lots. Where lots are so coarse
 * that only this search finds trades that meet the targets after all, it gives those.
 */
export function conflictIn(rebalance: Rebalance, targets: Targets): Outcome | Pick<Draft, 'conflict' | 'opposing'> {
  const problem = rebalance.problem(targets);
  const conditions = [...new Set(problem.requirements.map(({ condition }) => condition))];
  const { plan, tight, keepsCash } = closestTo(problem, rebalance.solver);
  const outcome = rebalance.outcomeOf(problem, plan);
  if (missesOf(conditions, outcome.sheet).size === 0) return outcome;

  const loosening = (sheet: BalanceSheet, padding: number) =>
    padded(missesOf(conditions, sheet), padding, keepsCash ? targets.minCash! : Infinity);
  const works = (padding: number) => rebalance.readilyMeets(loosenedBy(targets, loosening(outcome.sheet, padding)));
  const padding = outcome.sheet.assets.value > 0 ? leastPadding(works) : undefined;
  // A loosening is given only if it is known to work, and the one that admits the book as it stands always does.
  const sheet = padding === undefined ? rebalance.sheet : outcome.sheet;
  const needs = loosening(sheet, padding ?? PADDINGS[0]!);
  const [misses, loosened] = [missesOf(conditions, sheet), loosenedBy(targets, needs)];

  // A policy has one band for all key rates. The ones to name are those that set its width.
  const conflict = [...needs].flatMap(([limit, needed]) => {
    const own = conditions.filter((condition) => condition.limit === limit);
    return own
      .filter((condition) => {
        const miss = shortfall(condition, sheet);
        return miss === misses.get(limit) || (miss > 0 && tight.includes(condition));
      })
      .map((condition) => ({ ...nameOf(condition), needed, target: condition.bound, loosened: loosened[limit]! }));
  });
  return { conflict, opposing: tight.filter(({ limit }) => !needs.has(limit)).map(nameOf) };
}
