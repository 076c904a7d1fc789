import { getOrAdd } from '#basics';
import type { Ledger } from '#portfolio';
import { Book, targetsOf } from '#risk';
import type { Candidate } from '../candidates.js';
import { idlePlan, type Move, type Problem } from '../problem.js';
import type { Scope } from '../proposal.js';
import { policyOf } from '../propose.js';
import { rebalanceTowards } from '../rebalance.js';
import { relax } from '../relaxation.js';
import type { Solver } from '../solvers/solver.js';
import { mostFaceOf, type TicketRules, ticketsOf } from '../tickets.js';
import { LpText, type Term } from './lp-text.js';

// Below this, for each unit of quantity, an effect is the noise of a difference, and would only spoil a solver's scaling.
const NEGLIGIBLE_EFFECT = 1e-9;

export interface LpRequest {
  /** Lines to open the file with. */
  heading: readonly string[];
  /** Whether to leave out whole lots and the rules for tickets, as `lowerBound` does. */
  isRelaxed: boolean;
}

/** A move, with the quantity that one unit of each of its variables trades. */
interface Trading {
  move: Move;
  steps: Term[];
}

const verbOf = ({ sign }: Move) => (sign > 0 ? 'buy' : 'sell');

function addTrading(lp: LpText, move: Move, candidate: Candidate, isInteger: boolean): Trading {
  const { lot, oddLot, most, mostLots, cost } = move;
  const words = [verbOf(move), candidate.instrument];
  const hasOddLot = isInteger && oddLot > 0;
  const about = `lots of ${candidate.lot.toFixed()} of ${JSON.stringify(candidate.instrument)}`;
  const lots = lp.variable(words, about, { cost: cost * lot, upper: hasOddLot ? mostLots : most / lot, isInteger });
  if (!hasOddLot) return { move, steps: [[lot, lots]] };
  const rest = lp.variable([...words, 'rest'], `1 if the last ${oddLot} goes too`, {
    cost: cost * oddLot,
    upper: 1,
    isInteger,
  });
  if (mostLots > 0)
    lp.atMost(
      ['rest_last', candidate.instrument],
      [
        [mostLots, rest],
        [-1, lots],
      ],
      0,
    );
  return {
    move,
    steps: [
      [lot, lots],
      [oddLot, rest],
    ],
  };
}

function addRequirements(
  lp: LpText,
  { requirements, loosenings, assetValue }: Problem,
  tradings: readonly Trading[],
): void {
  const unit = assetValue / 10_000;
  const slack = new Map(
    loosenings.map(({ setting, price }) => [setting, lp.variable([setting], 'in currency', { cost: price })]),
  );
  requirements.forEach(({ setting, condition, effects, room, roomPerUnit }, index) => {
    const terms = tradings.flatMap(({ steps }, move) =>
      Math.abs(effects[move]!) > NEGLIGIBLE_EFFECT
        ? steps.map(([step, name]): Term => [(effects[move]! * step) / unit, name])
        : [],
    );
    if (slack.has(setting)) terms.push([-roomPerUnit / unit, slack.get(setting)!]);
    const { limit = `${setting}_counted`, tenor, name, shape, tangentAt } = condition ?? {};
    // A band's two rows are neighbours, and the second is its floor.
    const isFloor = shape === 'floor' || (shape === 'band' && requirements[index - 1]?.condition === condition);
    const side = tangentAt ? 'tangent' : isFloor ? 'least' : 'most';
    lp.atMost([limit, ...[tenor ?? name ?? []].flat(), side], terms, room / unit);
  });
}

function addTickets(
  lp: LpText,
  { moves }: Problem,
  tradings: readonly Trading[],
  rules: TicketRules,
  mostFace: number,
): void {
  const { mostTrades, leastFace } = rules;
  const switches = new Map<string, Term[]>();
  for (const indices of ticketsOf(moves, rules)) {
    const ticket = indices.map((index) => tradings[index]!);
    const { move } = ticket[0]!;
    const { instrument, face } = rules.tradedIn(move);
    const words = [verbOf(move), instrument];
    const sent = lp.variable(['ticket', ...words], '1 if this trade is made', { upper: 1, isInteger: true });
    const lots = (sign: number) =>
      ticket.flatMap(({ steps }) => steps.map(([step, name]): Term => [(sign * step) / move.lot, name]));
    const room = ticket.reduce((sum, each) => sum + each.move.most, 0);
    const mostLots = Math.ceil(Math.min(room, mostFace / face) / move.lot);
    lp.atMost(['ticketed', ...words], [...lots(1), [-mostLots, sent]], 0);
    if (leastFace > 0) lp.atMost(['minTicket', ...words], [...lots(-1), [leastFace / face / move.lot, sent]], 0);
    getOrAdd(switches, instrument, () => []).push([1, sent]);
  }
  for (const [instrument, both] of switches) if (both.length > 1) lp.atMost(['one_way', instrument], both, 1);
  if (mostTrades < Infinity) lp.atMost(['maxTrades'], [...switches.values()].flat(), mostTrades);
}

/** The model that `propose` solves, in CPLEX LP format. A convex limit appears as the tangents behind `lowerBound`. */
export function lpFileOf(ledger: Ledger, portfolio: string, solver: Solver, scope: Scope, request: LpRequest): string {
  const policy = policyOf(ledger, portfolio);
  const valuation = new Book(ledger, portfolio).valuation();
  const targets = targetsOf(policy, valuation.sheet.assets.value);
  const rebalance = rebalanceTowards(targets, ledger, valuation, solver, scope);
  const formulation = rebalance.formulation(targets);
  const relaxed = formulation.refined((problem) => relax(problem, solver));
  const { problem } = formulation;

  const lp = new LpText();
  const tradings = problem.moves.map((move) =>
    addTrading(lp, move, rebalance.candidates[move.candidate]!, !request.isRelaxed),
  );
  addRequirements(lp, problem, tradings);
  const rules = request.isRelaxed ? undefined : rebalance.ticketRules(targets);
  if (rules) addTickets(lp, problem, tradings, rules, mostFaceOf(problem, relaxed ?? idlePlan(problem), rules));
  return lp.text([
    ...request.heading,
    `The cost is in ${valuation.heading.currency}. To buy a swap is to receive fixed.`,
    `Each target's row is multiplied out to currency, then divided by ${problem.assetValue / 10_000}, a basis point of assets.`,
  ]);
}
