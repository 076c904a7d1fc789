import { type Part, ScaledModel } from './model.js';
import { excessOf, type Move, type Plan, planCost, type Problem, tightened } from './problem.js';
import { relax, solveOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';

/** Lots either side of the relaxed plan, for each integer search in turn. The last is the whole problem. */
const WINDOWS = [30, 1_000, Infinity];

// How close to the relaxed cost ends the search: at once after rounding, and after an integer search.
const [ROUNDED_WITHIN, SEARCHED_WITHIN] = [2e-4, 1e-3];
const MOST_ROUNDINGS = 40;

function nearestTradable({ lot, mostLots, most, oddLot }: Move, size: number): number {
  const inLots = Math.min(Math.round(size / lot), mostLots) * lot;
  return oddLot > 0 && most - size < Math.abs(size - inLots) ? most : inLots;
}

/** Rounds the relaxed plan, and solves again with a margin in each requirement that the rounding breaks. */
function roundedPlan(problem: Problem, relaxed: Plan, solver: Solver): Plan | undefined {
  const { moves, requirements, loosenings } = problem;
  const margins = requirements.map(() => 0);
  let fractional: Plan | undefined = relaxed;
  for (let round = 0; fractional && round < MOST_ROUNDINGS; round++) {
    const sizes = fractional.sizes.map((size, move) => nearestTradable(moves[move]!, size));
    const bare = { sizes, loosened: loosenings.map(() => 0) };
    const loosened = loosenings.map(({ limit, most }) => {
      const own = requirements.filter(({ condition }) => condition.limit === limit);
      return Math.min(most, Math.max(0, ...own.map((each) => excessOf(problem, each, bare) / each.roomPerUnit)));
    });
    const plan = { sizes, loosened };
    const excesses = requirements.map((requirement) => excessOf(problem, requirement, plan));
    if (excesses.every((excess) => excess <= 1e-13 * problem.assetValue)) return plan;
    // The margins grow faster with each round, so that one of them soon moves a rounding to the next lot.
    excesses.forEach((excess, index) => (margins[index]! += Math.max(0, excess) * 1.25 ** round));
    fractional = solveOneWay(tightened(problem, margins), (narrower) => relax(narrower, solver));
  }
  return undefined;
}

/** The best plan within a number of lots of the relaxed one. */
function planInWindow(problem: Problem, relaxed: Plan, window: number, solver: Solver): Plan | undefined {
  const { moves, assetValue } = problem;
  const [bases, parts]: [number[], Part[]] = [[], []];
  moves.forEach(({ lot, mostLots }, move) => {
    const center = Math.min(Math.round(relaxed.sizes[move]! / lot), mostLots);
    const least = Math.max(0, center - window);
    bases.push(least * lot);
    parts.push({ move, step: lot, upper: Math.min(mostLots, center + window) - least, isInteger: true });
  });
  const closable = [...moves.keys()].filter((move) => {
    const { oddLot, lot, mostLots } = moves[move]!;
    return oddLot > 0 && Math.round(bases[move]! / lot) + parts[move]!.upper === mostLots;
  });
  for (const move of closable) parts.push({ move, step: moves[move]!.oddLot, upper: 1, isInteger: true });

  const lots = moves.map(({ lot }) => lot).sort((a, b) => a - b);
  const unit = Math.max(lots[lots.length >> 1]!, assetValue / 1e8);
  const model = new ScaledModel(problem, bases, parts, unit);
  // The odd lot goes only when every whole lot does.
  closable.forEach((move, index) => {
    if (parts[move]!.upper === 0) return;
    model.rows.push({ columns: [move, moves.length + index], coefficients: [-1, parts[move]!.upper], upper: 0 });
  });
  const solution = solver.solve(model);
  if (!solution) return undefined;

  const plan = model.planAt(solution.values);
  closable.forEach((move, index) => {
    if (solution.values[moves.length + index]! > 0.5) plan.sizes[move] = moves[move]!.most;
  });
  return plan;
}

/** The cheapest plan in whole lots that a bounded search finds. */
export function wholeLotPlan(problem: Problem, solver: Solver): Plan | undefined {
  const relaxed = solveOneWay(problem, (narrower) => relax(narrower, solver));
  if (!relaxed) return undefined;
  let best = roundedPlan(problem, relaxed, solver);
  const isWithin = (share: number) => best !== undefined && planCost(problem, best) <= relaxed.cost * (1 + share);
  if (isWithin(ROUNDED_WITHIN) || problem.moves.length === 0) return best;

  for (const window of WINDOWS) {
    const plan = solveOneWay(problem, (narrower) => planInWindow(narrower, relaxed, window, solver));
    if (plan && (!best || planCost(problem, plan) < planCost(problem, best))) best = plan;
    if (isWithin(SEARCHED_WITHIN) || problem.moves.every(({ mostLots }) => mostLots <= window)) break;
  }
  return best;
}
