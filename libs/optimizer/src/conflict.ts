import { Decimal, invariant } from '#basics';
import type { LimitName } from '#portfolio';
import { type Condition, nameOf, shortfall } from '#risk';
import type { Loosening, Problem } from './problem.js';
import type { Draft } from './proposal.js';
import type { Outcome, Rebalance, Targets } from './rebalance.js';
import { relax, solveOneWay } from './relaxation.js';
import { wholeLotPlan } from './whole-lots.js';

/**
 * What a unit of currency in each limit's amount weighs, so that loosenings in different units can be summed. A flow
 * twenty years out has twenty times as much convexity as duration, and cash buys about ten years of duration.
 */
const WEIGHTS: Record<LimitName, number> = { durationGap: 1, keyRateGap: 1, minConvexityGap: 1 / 20, minCash: 10 };

// Trading costs only break ties between equal loosenings.
const COST_WEIGHT = 1e-3;

// The least loosening leaves room for just one plan. These are added until an ordinary search finds it too.
const PADDINGS = [1e-4, 2e-3, 1e-2, 5e-2];
const SIGNIFICANT_DIGITS = 4;

// A condition that saves less than this, for each unit of its weight, matters only to the trading costs.
const NEGLIGIBLE_SAVING = 1e-3;

function elastic(problem: Problem, targets: Targets, limits: readonly LimitName[], mayOverdraw: boolean): Problem {
  const loosenings = limits.map((limit): Loosening => {
    const { roomPerUnit } = problem.requirements.find(({ condition }) => condition.limit === limit)!;
    const most = limit === 'minCash' && !mayOverdraw ? targets.minCash! : Infinity;
    return { limit, price: WEIGHTS[limit] * roomPerUnit, most };
  });
  const moves = problem.moves.map((move) => ({ ...move, cost: COST_WEIGHT * Math.max(move.cost, 1e-4) }));
  return { ...problem, moves, loosenings };
}

/** The trades that miss the targets by least, and the conditions that hold them there. */
function closestOutcome(rebalance: Rebalance, targets: Targets): { outcome: Outcome; tight: Condition[] } {
  const [problem, { solver }] = [rebalance.problem(targets), rebalance];
  const all = Object.keys(targets) as LimitName[];
  for (const mayOverdraw of [false, true]) {
    const loose = elastic(problem, targets, all, mayOverdraw);
    const relaxed = solveOneWay(loose, (narrower) => relax(narrower, solver));
    if (!relaxed) continue;
    // Rounding to lots should not drag in limits that need no loosening, unless nothing else works.
    const inConflict = all.filter((_limit, index) => relaxed.loosened[index]! > 1e-9);
    const plan =
      (inConflict.length > 0 ? wholeLotPlan(elastic(problem, targets, inConflict, mayOverdraw), solver) : undefined) ??
      wholeLotPlan(loose, solver) ??
      (mayOverdraw ? { sizes: problem.moves.map(() => 0), loosened: [] } : undefined);
    if (!plan) continue;
    const tight = problem.requirements
      .map(({ condition }) => condition)
      .filter(({ limit }, index) => relaxed.savings[index]! > NEGLIGIBLE_SAVING * WEIGHTS[limit]);
    return { outcome: rebalance.outcomeOf(problem, plan), tight: [...new Set(tight)] };
  }
  invariant(false, 'with every target free to move, doing nothing is a solution');
}

function loosenedBy(targets: Targets, needs: ReadonlyMap<LimitName, number>): Targets {
  const loosened = { ...targets };
  for (const [limit, needed] of needs) {
    loosened[limit] = new Decimal(targets[limit]!).plus(limit.startsWith('min') ? -needed : needed).toNumber();
  }
  return loosened;
}

function padded(targets: Targets, misses: ReadonlyMap<LimitName, number>, padding: number): Map<LimitName, number> {
  return new Map(
    [...misses].map(([limit, miss]) => {
      const needed = new Decimal(miss * (1 + padding)).prec(SIGNIFICANT_DIGITS, Decimal.roundUp).toNumber();
      return [limit, limit === 'minCash' && miss <= targets.minCash! ? Math.min(needed, targets.minCash!) : needed];
    }),
  );
}

/**
 * Which targets cannot be met together, and the least loosening that works in whole lots. Where lots are so coarse
 * that only this search finds trades that meet the targets after all, it gives those.
 */
export function conflictIn(rebalance: Rebalance, targets: Targets): Outcome | Pick<Draft, 'conflict' | 'opposing'> {
  const { outcome, tight } = closestOutcome(rebalance, targets);
  const conditions = [...new Set(rebalance.problem(targets).requirements.map(({ condition }) => condition))];
  const misses = new Map<LimitName, number>();
  for (const condition of conditions) {
    const miss = shortfall(condition, outcome.sheet);
    if (miss > (misses.get(condition.limit) ?? 0)) misses.set(condition.limit, miss);
  }
  if (misses.size === 0) return outcome;

  const works = (padding: number) => rebalance.meeting(loosenedBy(targets, padded(targets, misses, padding)));
  const needs = padded(targets, misses, PADDINGS.find(works) ?? PADDINGS[0]!);
  const loosened = loosenedBy(targets, needs);

  // A policy has one band for all key rates. The ones to name are those that set its width.
  const conflict = [...misses]
    .flatMap(([limit, miss]) => {
      const holding = tight.filter((condition) => condition.limit === limit);
      if (holding.length > 0) return holding;
      return conditions.filter(
        (condition) => condition.limit === limit && shortfall(condition, outcome.sheet) === miss,
      );
    })
    .map((condition) => ({
      ...nameOf(condition),
      needed: needs.get(condition.limit)!,
      target: condition.bound,
      loosened: loosened[condition.limit]!,
    }));
  return { conflict, opposing: tight.filter(({ limit }) => !needs.has(limit)).map(nameOf) };
}
