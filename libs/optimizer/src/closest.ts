import type { LimitName } from '#portfolio';
import type { Condition } from '#risk';
import { type Loosening, type Plan, planCost, type Problem } from './problem.js';
import { type Relaxation, relaxOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { wholeLotPlans } from './whole-lots.js';

/**
 * What a unit of currency in each limit's amount weighs, so that loosenings in different units can be summed. A flow
 * twenty years out has twenty times as much convexity as duration, and cash buys about ten years of duration.
 */
const WEIGHTS: Record<LimitName, number> = { durationGap: 1, keyRateGap: 1, minConvexityGap: 1 / 20, minCash: 10 };

// An overdraft that cannot be cleared is still paid down before any gap is narrowed.
const OVERDRAFT_WEIGHT = 1e5;

// Trading costs only break ties between equal loosenings, until they are a share of the assets that moves the gaps.
const [COST_WEIGHT, LEAST_COST, MATERIAL_COST_SHARE] = [1e-3, 1e-4, 0.01];
const REWEIGHINGS = 4;

// A condition that saves less than this, for each unit of its weight, matters only to the trading costs.
const NEGLIGIBLE_SAVING = 1e-3;
const NEGLIGIBLE_SHARE_OF_ASSETS = 1e-11;

/** The plan that misses the targets by least, and the conditions that hold it there. */
export interface Closest {
  plan: Plan;
  tight: Condition[];
  /** False where the book is overdrawn by more than its trades can raise. */
  keepsCash: boolean;
}

function elastic(problem: Problem, keepsCash: boolean, costWeight: number): Problem {
  const oneOfEach = new Map(problem.requirements.map((each) => [each.condition.limit, each]));
  const loosenings = [...oneOfEach].map(([limit, { condition, roomPerUnit }]): Loosening => {
    if (limit !== 'minCash') return { limit, price: WEIGHTS[limit] * roomPerUnit, most: Infinity };
    return keepsCash
      ? { limit, price: WEIGHTS[limit], most: condition.bound }
      : { limit, price: OVERDRAFT_WEIGHT, most: Infinity };
  });
  // Costs shrink the assets, and a floor above zero with them. Left in, that would make wasting money look useful.
  const requirements = problem.requirements.map((each) => {
    const { shape, isPerAssets, bound } = each.condition;
    if (shape !== 'floor' || !isPerAssets || bound <= 0) return each;
    return { ...each, effects: each.effects.map((effect, move) => effect + bound * problem.moves[move]!.fee) };
  });
  const moves = problem.moves.map((move) => ({ ...move, cost: costWeight * Math.max(move.cost, LEAST_COST) }));
  return { ...problem, moves, requirements, loosenings };
}

/**
 * A gap is an amount over the assets that costs leave. Where costs are material, each is charged at the weighted miss
 * that it dilutes (Dinkelbach's method). Otherwise a poor fund would spend all it has on swaps, and widen its gaps.
 */
function loosest(problem: Problem, keepsCash: boolean, solver: Solver): [Problem, Relaxation] | undefined {
  let loose = elastic(problem, keepsCash, COST_WEIGHT);
  let relaxed = relaxOneWay(loose, solver);
  if (relaxed && planCost(problem, relaxed) > MATERIAL_COST_SHARE * problem.assetValue) {
    const weigh = (missOf: (limit: LimitName, index: number) => number) =>
      loose.loosenings.reduce(
        (sum, { limit }, at) => sum + (limit === 'minCash' ? 0 : WEIGHTS[limit] * missOf(limit, at)),
        0,
      );
    let miss = weigh((limit) => {
      const own = problem.requirements.filter(({ condition }) => condition.limit === limit);
      return Math.max(0, ...own.map(({ room, roomPerUnit }) => -room / roomPerUnit));
    });
    for (let round = 0; round < REWEIGHINGS; round++) {
      loose = elastic(problem, keepsCash, COST_WEIGHT + miss);
      const plan = (relaxed = relaxOneWay(loose, solver));
      if (!plan) break;
      const shareLeft = 1 - planCost(problem, plan) / problem.assetValue;
      if (shareLeft <= 0) break;
      miss = weigh((_limit, index) => plan.loosened[index]! / shareLeft);
    }
  }
  return relaxed && [loose, relaxed];
}

export function closestTo(problem: Problem, solver: Solver): Closest {
  const idle = { sizes: problem.moves.map(() => 0), loosened: [] };
  const cash = problem.requirements.find(({ condition }) => condition.limit === 'minCash')!;
  const isOverdrawn = cash.room + cash.condition.bound < 0;
  const bestOf = (loose: Problem) => [...wholeLotPlans(loose, solver, 'usual')].at(-1);

  for (const keepsCash of isOverdrawn ? [true, false] : [true]) {
    const [loose, relaxed] = loosest(problem, keepsCash, solver) ?? [];
    if (!loose || !relaxed) continue;
    // Rounding to lots should not drag in limits that need no loosening, unless nothing else works.
    const loosenings = loose.loosenings.filter(
      ({ limit }, index) =>
        relaxed.loosened[index]! > NEGLIGIBLE_SHARE_OF_ASSETS * (limit === 'minCash' ? problem.assetValue : 1),
    );
    const isNarrower = loosenings.length > 0 && loosenings.length < loose.loosenings.length;
    const plan = (isNarrower ? bestOf({ ...loose, loosenings }) : undefined) ?? bestOf(loose);
    if (!plan) continue;
    const tight = problem.requirements
      .map(({ condition }) => condition)
      .filter(({ limit }, index) => relaxed.savings[index]! > NEGLIGIBLE_SAVING * WEIGHTS[limit]);
    return { plan, tight: [...new Set(tight)], keepsCash };
  }
  return { plan: idle, tight: [], keepsCash: !isOverdrawn };
}
