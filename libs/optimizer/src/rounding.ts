import { excessOf, type Move, type Plan, type Problem, tightened } from './problem.js';
import { relaxOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';

const MOST_ROUNDINGS = 40;

export function nearestTradable({ lot, mostLots, most, oddLot }: Move, size: number): number {
  const inLots = Math.min(Math.round(size / lot), mostLots) * lot;
  return oddLot > 0 && most - size < Math.abs(size - inLots) ? most : inLots;
}

/** Rounds the relaxed plan, and solves again with a margin in each requirement that the rounding breaks. */
export function roundedPlan(problem: Problem, relaxed: Plan, solver: Solver): Plan | undefined {
  const { moves, requirements, loosenings } = problem;
  const margins = requirements.map(() => 0);
  let fractional: Plan | undefined = relaxed;
  for (let round = 0, growth = 1; fractional && round < MOST_ROUNDINGS; round++, growth *= 1.25) {
    const sizes = fractional.sizes.map((size, move) => nearestTradable(moves[move]!, size));
    const bare = { sizes, loosened: loosenings.map(() => 0) };
    const loosened = loosenings.map(({ setting, most }) => {
      const own = requirements.filter((each) => each.setting === setting);
      return Math.min(most, Math.max(0, ...own.map((each) => excessOf(problem, each, bare) / each.roomPerUnit)));
    });
    const plan = { sizes, loosened };
    const excesses = requirements.map((requirement) => excessOf(problem, requirement, plan));
    if (excesses.every((excess) => excess <= 1e-13 * problem.assetValue)) return plan;
    // The margins grow faster with each round, so that one of them soon moves a rounding to the next lot. The growth is a
    // product since the last bit of `**` differs between versions of Node.
    excesses.forEach((excess, index) => (margins[index]! += Math.max(0, excess) * growth));
    fractional = relaxOneWay(tightened(problem, margins), solver);
  }
  return undefined;
}
