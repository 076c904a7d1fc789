import { COST_SCALE, ScaledModel } from './model.js';
import { NEGLIGIBLE_SHARE_OF_LOT, type Plan, planCost, type Problem } from './problem.js';
import type { Solver } from './solvers/solver.js';

/** The best plan in fractions of lots. */
export interface Relaxation extends Plan {
  cost: number;
  /** The cost saved for each unit of currency added to a requirement's room. */
  savings: number[];
}

export function relax(problem: Problem, solver: Solver): Relaxation | undefined {
  const { moves, requirements, loosenings, assetValue } = problem;
  if (moves.length + loosenings.length === 0) {
    const holds = requirements.every(({ room }) => room >= 0);
    return holds
      ? { sizes: [], loosened: [], cost: problem.settledCost, savings: requirements.map(() => 0) }
      : undefined;
  }
  const unit = assetValue / 10_000;
  const parts = moves.map(({ most }, move) => ({ move, step: unit, upper: most / unit, isInteger: false }));
  const bases = moves.map(() => 0);
  const model = new ScaledModel(problem, bases, parts, unit);
  const solution = solver.solve(model);
  if (!solution) return undefined;
  const plan = model.planAt(solution.values);
  return {
    ...plan,
    cost: planCost(problem, plan),
    savings: Array.from(solution.savings, (saving) => saving / COST_SCALE),
  };
}

/**
 * Costs lower the assets, which lifts every gap a little, so a model may buy and sell one thing only to burn money.
 * Where a plan does, this gives the problem with the smaller of the two moves shut.
 */
function withoutRoundTrips(problem: Problem, { sizes }: Plan): Problem | undefined {
  const moves = [...problem.moves];
  const isMade = (index: number) => sizes[index]! > NEGLIGIBLE_SHARE_OF_LOT * moves[index]!.lot;
  let hasShut = false;
  for (let sale = 1; sale < moves.length; sale++) {
    if (moves[sale]!.candidate !== moves[sale - 1]!.candidate || !isMade(sale) || !isMade(sale - 1)) continue;
    const smaller = sizes[sale]! < sizes[sale - 1]! ? sale : sale - 1;
    moves[smaller] = { ...moves[smaller]!, most: 0, mostLots: 0, oddLot: 0 };
    hasShut = true;
  }
  return hasShut ? { ...problem, moves } : undefined;
}

/** Solves again until a plan makes no round trip. Each pass shuts a move for good, so it ends. */
export function solveOneWay<T extends Plan>(
  problem: Problem,
  solve: (problem: Problem) => T | undefined,
): T | undefined {
  for (let current = problem; ;) {
    const plan = solve(current);
    const narrower = plan && withoutRoundTrips(current, plan);
    if (!narrower) return plan;
    current = narrower;
  }
}

export function relaxOneWay(problem: Problem, solver: Solver): Relaxation | undefined {
  return solveOneWay(problem, (narrower) => relax(narrower, solver));
}
