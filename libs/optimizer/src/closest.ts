import { limitOf } from '#portfolio';
import { type Condition, LIMITS } from '#risk';
import type { Formulation } from './formulation.js';
import { idlePlan, type Loosening, type Plan, planCost, type Problem } from './problem.js';
import { type Relaxation, relaxOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { bestWholeLots } from './whole-lots.js';

const weightOf = (setting: string): number => LIMITS[limitOf(setting)].weight;

// An overdraft that cannot be cleared is still paid down before any gap is narrowed.
const OVERDRAFT_WEIGHT = 1e5;

// Trading costs only break ties between equal loosenings, until they are a share of the assets that moves the gaps.
const [COST_WEIGHT, LEAST_COST, MATERIAL_COST_SHARE] = [1e-3, 1e-4, 0.01];
const REWEIGHINGS = 4;
const MOST_SEARCHES = 6;

// A condition that saves less than this, for each unit of its weight, matters only to the trading costs.
const NEGLIGIBLE_SAVING = 1e-3;
const NEGLIGIBLE_SHARE_OF_ASSETS = 1e-11;

/** The plan that misses the targets by least, and the conditions that hold it there. */
export interface Closest extends Plan {
  tight: Condition[];
  /** False where the book is overdrawn by more than its trades can raise. */
  keepsCash: boolean;
}

function isPerAssets({ requirements }: Problem, setting: string): boolean {
  return requirements.find((each) => each.setting === setting)!.condition!.isPerAssets;
}

function elastic(problem: Problem, keepsCash: boolean, costWeight: number): Problem {
  const stated = problem.requirements.filter(({ condition }) => condition);
  const oneOfEach = new Map(stated.map((each) => [each.setting, each]));
  const loosenings = [...oneOfEach].map(([setting, { condition, roomPerUnit }]): Loosening => {
    if (setting !== 'minCash') return { setting, price: weightOf(setting) * roomPerUnit, most: Infinity };
    return keepsCash
      ? { setting, price: weightOf(setting), most: condition!.bound }
      : { setting, price: OVERDRAFT_WEIGHT, most: Infinity };
  });
  // Costs shrink the assets, and a floor above zero with them. Left in, that would make wasting money look useful.
  const requirements = stated.map((each) => {
    const { shape, isPerAssets, bound } = each.condition!;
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
    const weigh = (missOf: (setting: string, index: number) => number) =>
      loose.loosenings.reduce(
        (sum, { setting }, at) => sum + (isPerAssets(loose, setting) ? weightOf(setting) * missOf(setting, at) : 0),
        0,
      );
    let miss = weigh((setting) => {
      const own = problem.requirements.filter((each) => each.setting === setting);
      return Math.max(0, ...own.map(({ room, roomPerUnit }) => -room / roomPerUnit));
    });
    for (let round = 0; round < REWEIGHINGS; round++) {
      loose = elastic(problem, keepsCash, COST_WEIGHT + miss);
      const plan = (relaxed = relaxOneWay(loose, solver));
      if (!plan) break;
      const shareLeft = 1 - planCost(problem, plan) / problem.assetValue;
      if (shareLeft <= 0) break;
      miss = weigh((_setting, index) => plan.loosened[index]! / shareLeft);
    }
  }
  return relaxed && [loose, relaxed];
}

function closestWithRows(formulation: Formulation, solver: Solver): Closest {
  const { problem } = formulation;
  const cash = problem.requirements.find(({ setting }) => setting === 'minCash')!;
  const isOverdrawn = cash.room + cash.condition!.bound < 0;
  const bestOf = (loose: Problem) => bestWholeLots(loose, solver, 'usual');

  for (const keepsCash of isOverdrawn ? [true, false] : [true]) {
    formulation.refine((cut) => relaxOneWay(elastic(cut, keepsCash, COST_WEIGHT), solver));
    const [loose, relaxed] = loosest(formulation.problem, keepsCash, solver) ?? [];
    if (!loose || !relaxed) continue;
    // Rounding to lots should not drag in limits that need no loosening, unless nothing else works.
    const loosenings = loose.loosenings.filter(
      ({ setting }, index) =>
        relaxed.loosened[index]! > NEGLIGIBLE_SHARE_OF_ASSETS * (isPerAssets(loose, setting) ? 1 : problem.assetValue),
    );
    const isNarrower = loosenings.length > 0 && loosenings.length < loose.loosenings.length;
    const plan = (isNarrower ? bestOf({ ...loose, loosenings }) : undefined) ?? bestOf(loose);
    if (!plan) continue;
    const tight = loose.requirements
      .filter(({ setting }, index) => relaxed.savings[index]! > NEGLIGIBLE_SAVING * weightOf(setting))
      .map(({ condition }) => condition!);
    return { ...plan, tight: [...new Set(tight)], keepsCash };
  }
  return { ...idlePlan(problem), tight: [], keepsCash: !isOverdrawn };
}

export function closestTo(formulation: Formulation, solver: Solver): Closest {
  return formulation.refined(() => closestWithRows(formulation, solver), MOST_SEARCHES)!;
}
