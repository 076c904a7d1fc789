import { type Move, type Plan, planCost, type Problem } from './problem.js';
import { relaxOneWay, solveOneWay } from './relaxation.js';
import { nearestTradable, roundedPlan } from './rounding.js';
import type { Solver } from './solvers/solver.js';
import { planInWindow } from './window.js';
import { subproblem, workingSet } from './working-set.js';

interface Search {
  /** How many moves it frees, beside those that the relaxed plan makes in part. */
  extraMoves: number;
  /** Lots either side of the relaxed plan. */
  window: number;
  /** Lots this many times smaller than the largest are left as fractions until the larger ones are settled. */
  fineRatio: number;
  /** Fractions are cheap to search, so a search that needs some can free many more moves. */
  needsFineLots?: true;
}

const NARROW: Search = { extraMoves: 30, window: 30, fineRatio: 50 };
const USUAL: readonly Search[] = [
  NARROW,
  { ...NARROW, fineRatio: 2, needsFineLots: true },
  { ...NARROW, extraMoves: 500, needsFineLots: true },
  { extraMoves: 100, window: 1_000, fineRatio: 10_000 },
];
const LAST_RESORT: Search = { extraMoves: 1_000, window: 100_000, fineRatio: 10_000 };

/** The searches that follow rounding. Each list starts with the one before, so more effort never loses a plan. */
const SEARCHES = { brief: [NARROW], usual: USUAL, full: [...USUAL, LAST_RESORT] };
export type Effort = keyof typeof SEARCHES;

const EXTRA_MOVES_IN_ROUNDING = 100;

// How close to the relaxed cost ends the search: at once after rounding, and after an integer search.
const [ROUNDED_WITHIN, SEARCHED_WITHIN] = [2e-4, 5e-4];

// A plan that is still this far from the relaxed cost earns the narrow search again, with more work.
const PATIENT_BEYOND = 3e-3;

/** The room under a cap that is less than a lot can never be used, so a plan must not count on it. */
function withUsableRoom(problem: Problem): Problem {
  const moves = problem.moves.map((move) => (move.oddLot > 0 ? move : { ...move, most: move.mostLots * move.lot }));
  return { ...problem, moves };
}

function fineIn(moves: readonly Move[], { fineRatio }: Search): (move: Move) => boolean {
  const largestLot = Math.max(...moves.map(({ lot }) => lot));
  return ({ lot }) => lot * fineRatio <= largestLot;
}

function searched(problem: Problem, relaxed: Plan, search: Search, solver: Solver): Plan | undefined {
  const { moves } = problem;
  if (moves.length === 0) return undefined;
  const isFine = fineIn(moves, search);
  const fine = [...moves.keys()].filter((move) => isFine(moves[move]!));
  if (search.needsFineLots && fine.length === 0) return undefined;
  const plan = solveOneWay(problem, (narrower) => planInWindow(narrower, relaxed, search.window, isFine, solver));
  if (!plan || fine.length === 0) return plan;
  const rest = subproblem(problem, plan.sizes, fine);
  const finished = bestWholeLots(rest.problem, solver, 'brief');
  return finished && rest.widen(finished);
}

/** Ever cheaper plans in whole lots: by rounding, and then from ever wider integer searches. */
export function* wholeLotPlans(stated: Problem, solver: Solver, effort: Effort): Generator<Plan> {
  const problem = withUsableRoom(stated);
  const relaxed = relaxOneWay(problem, solver);
  if (!relaxed) return;
  const nearest = relaxed.sizes.map((size, move) => nearestTradable(problem.moves[move]!, size));
  let leastCost = Infinity;

  function* improving(free: number[], solve: (problem: Problem, relaxed: Plan) => Plan | undefined): Generator<Plan> {
    const part = subproblem(problem, nearest, free);
    const plan = solve(part.problem, part.narrow(relaxed!));
    if (!plan || planCost(part.problem, plan) >= leastCost) return;
    leastCost = planCost(part.problem, plan);
    yield part.widen(plan);
  }

  yield* improving(workingSet(problem, relaxed, EXTRA_MOVES_IN_ROUNDING), (part, at) => roundedPlan(part, at, solver));
  if (leastCost <= relaxed.cost * (1 + ROUNDED_WITHIN)) return;
  const tried = new Set<string>();
  for (const search of SEARCHES[effort]) {
    if (search === LAST_RESORT && leastCost < Infinity) break;
    const free = workingSet(problem, relaxed, search.extraMoves);
    const moves = free.map((move) => problem.moves[move]!);
    // With few moves, or few sizes of lot, two searches can come to the same model.
    const model = `${search.window} ${moves.filter(fineIn(moves, search)).length} ${free.join()}`;
    if (tried.has(model)) continue;
    tried.add(model);
    yield* improving(free, (part, at) => searched(part, at, search, solver));
    if (leastCost <= relaxed.cost * (1 + SEARCHED_WITHIN)) return;
  }
  if (effort !== 'full' || leastCost === Infinity || leastCost <= relaxed.cost * (1 + PATIENT_BEYOND)) return;
  if (solver.mostPatience === undefined) return;
  const patient: Solver = { name: solver.name, solve: (model) => solver.solve(model, solver.mostPatience) };
  yield* improving(workingSet(problem, relaxed, NARROW.extraMoves), (part, at) => searched(part, at, NARROW, patient));
}

export function bestWholeLots(problem: Problem, solver: Solver, effort: Effort): Plan | undefined {
  return [...wholeLotPlans(problem, solver, effort)].at(-1);
}
