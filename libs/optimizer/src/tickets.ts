import { getOrAdd } from '#basics';
import type { Part, ScaledModel } from './model.js';
import { idlePlan, type Move, type Plan, planCost, type Problem, type Requirement } from './problem.js';
import { type Relaxation, relaxOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { bestWholeLots } from './whole-lots.js';
import { planInWindow } from './window.js';
import { subproblem, type Subproblem, workingSet } from './working-set.js';

/** The rules that only whole trades can meet, so that no row of a linear problem can state them. */
export interface TicketRules {
  mostTrades: number;
  leastFace: number;
  /** The instrument of a move, and the face that one unit of it stands for. */
  tradedIn(move: Move): { instrument: string; face: number };
}

// How many moves each search frees, beside those that the relaxed plan makes. The wider runs if the other finds nothing.
const EXTRA_MOVES = [40, 300];
const SEARCHED_WITHIN = 5e-4;

const MOST_TIMES_ASSETS_OR_PLAN = 4;

// Sizes are whole lots, but their products with a face are binary fractions.
const FACE_ROUNDING = 1 - 1e-12;

/** The moves that would be sent as one trade. */
export function ticketsOf(moves: readonly Move[], rules: TicketRules): number[][] {
  const tickets = new Map<string, number[]>();
  moves.forEach((move, index) =>
    getOrAdd(tickets, `${move.sign} ${rules.tradedIn(move).instrument}`, () => []).push(index),
  );
  return [...tickets.values()];
}

function faceTraded(ticket: readonly number[], { moves }: Problem, { sizes }: Plan, rules: TicketRules): number {
  return ticket.reduce((sum, move) => sum + sizes[move]! * rules.tradedIn(moves[move]!).face, 0);
}

function obeys(problem: Problem, plan: Plan, rules: TicketRules): boolean {
  const faces = ticketsOf(problem.moves, rules)
    .map((ticket) => faceTraded(ticket, problem, plan, rules))
    .filter((face) => face > 0);
  return faces.length <= rules.mostTrades && faces.every((face) => face >= rules.leastFace * FACE_ROUNDING);
}

/** A yes-or-no column needs a largest size, so no trade is sought far above the assets or the relaxed plan. */
export function mostFaceOf(problem: Problem, relaxed: Plan, rules: TicketRules): number {
  const planned = faceTraded([...problem.moves.keys()], problem, relaxed, rules);
  return MOST_TIMES_ASSETS_OR_PLAN * Math.max(problem.assetValue, planned, rules.leastFace);
}

function withLargestSizes(problem: Problem, relaxed: Plan, rules: TicketRules): Problem {
  const mostFace = mostFaceOf(problem, relaxed, rules);
  const moves = problem.moves.map((move) => {
    const mostLots = Math.min(move.mostLots, Math.ceil(mostFace / rules.tradedIn(move).face / move.lot));
    return move.oddLot > 0 ? move : { ...move, mostLots, most: mostLots * move.lot };
  });
  return { ...problem, moves };
}

/** Gives each ticket a column that is 1 if it is traded and 0 if it is not. */
function addTicketColumns(
  { columns, rows }: ScaledModel,
  parts: readonly Part[],
  { moves }: Problem,
  rules: TicketRules,
): void {
  const byInstrument = new Map<string, number[]>();
  const switches = ticketsOf(moves, rules).map((ticket) => {
    const { instrument, face } = rules.tradedIn(moves[ticket[0]!]!);
    const own = [...parts.keys()].filter((part) => ticket.includes(parts[part]!.move));
    const column = columns.push({ cost: 0, upper: 1, isInteger: true }) - 1;
    const unit = Math.max(...own.map((part) => parts[part]!.step));
    const between = (sign: number, size: number) => ({
      columns: [...own, column],
      coefficients: [...own.map((part) => (sign * parts[part]!.step) / unit), (-sign * size) / unit],
      upper: 0,
    });
    rows.push(
      between(
        1,
        ticket.reduce((sum, move) => sum + moves[move]!.most, 0),
      ),
    );
    if (rules.leastFace > 0) rows.push(between(-1, rules.leastFace / face));
    getOrAdd(byInstrument, instrument, () => []).push(column);
    return column;
  });
  const atMost = (upper: number, some: number[]) => {
    if (some.length > upper) rows.push({ columns: some, coefficients: some.map(() => 1), upper });
  };
  for (const bothWays of byInstrument.values()) atMost(1, bothWays);
  atMost(rules.mostTrades, switches);
}

/** The problem in which no other move is made. */
function withOnly(problem: Problem, moves: readonly number[]): Subproblem {
  return subproblem(
    problem,
    idlePlan(problem).sizes,
    moves.toSorted((a, b) => a - b),
  );
}

/** The best plan when the solver also decides which tickets to trade. */
function withBestTickets(problem: Problem, rules: TicketRules, inFractions: boolean, solver: Solver): Plan | undefined {
  return planInWindow(
    problem,
    idlePlan(problem),
    Infinity,
    () => inFractions,
    solver,
    (model, parts) => addTicketColumns(model, parts, problem, rules),
  );
}

/** The best whole lots in the tickets that a plan in fractions has chosen. */
function inWholeLots(problem: Problem, plan: Plan, rules: TicketRules, solver: Solver): Plan | undefined {
  const open = ticketsOf(problem.moves, rules)
    .filter((ticket) => ticket.some((move) => plan.sizes[move]! > 1e-3 * problem.moves[move]!.lot))
    .flat();
  const part = withOnly(problem, open);
  const { moves, requirements } = part.problem;
  const floors = (rules.leastFace > 0 ? ticketsOf(moves, rules) : []).map((ticket): Requirement => ({
    setting: 'minTicket',
    effects: Float64Array.from(moves, (move, index) => (ticket.includes(index) ? -rules.tradedIn(move).face : 0)),
    room: -rules.leastFace,
    roomPerUnit: 1,
  }));
  const whole = bestWholeLots({ ...part.problem, requirements: [...requirements, ...floors] }, solver, 'usual');
  return whole && part.widen(whole);
}

function* searches(
  problem: Problem,
  relaxed: Relaxation,
  extra: number,
  rules: TicketRules,
  solver: Solver,
): Generator<Plan> {
  const made = [...problem.moves.keys()].filter((move) => relaxed.sizes[move]! > 0);
  const free = [...new Set([...made, ...workingSet(problem, relaxed, extra)])].filter(
    (move) => problem.moves[move]!.most > 0,
  );
  const part = withOnly(problem, free);
  if (free.length === 0) return;
  const fractions = withBestTickets(part.problem, rules, true, solver);
  const rounded = fractions && inWholeLots(part.problem, fractions, rules, solver);
  if (rounded) yield part.widen(rounded);
  if (rounded && planCost(part.problem, rounded) <= planCost(part.problem, fractions) * (1 + SEARCHED_WITHIN)) return;
  const exact = fractions && withBestTickets(part.problem, rules, false, solver);
  if (exact) yield part.widen(exact);
}

/** Plans in whole lots that obey the ticket rules: those that do so anyway, and then those of a search over which to trade. */
export function* ticketPlans(stated: Problem, rules: TicketRules, solver: Solver): Generator<Plan> {
  const unruled = bestWholeLots(stated, solver, 'usual');
  if (unruled && obeys(stated, unruled, rules)) {
    yield unruled;
    return;
  }
  const relaxed = relaxOneWay(stated, solver);
  if (!relaxed || rules.mostTrades < 1) return;
  const problem = withLargestSizes(stated, relaxed, rules);
  for (const extra of EXTRA_MOVES) {
    const plans = [...searches(problem, relaxed, extra, rules, solver)].filter((plan) => obeys(problem, plan, rules));
    yield* plans;
    if (plans.length > 0 || extra >= problem.moves.length) return;
  }
}
