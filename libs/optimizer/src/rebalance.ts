import { type Decimal, decimalText, roundToMinorUnit, ZERO } from '#basics';
import { factOf, type Ledger, type Settings } from '#portfolio';
import {
  type Condition,
  conditionsFor,
  faceOf,
  LIMITS,
  type Reading,
  readingOf,
  type RiskReport,
  riskReport,
  shortfall,
  standingOf,
  type Valuation,
} from '#risk';
import { afterBooking } from './booking.js';
import type { Candidate } from './candidates.js';
import { choicesFor, yieldOf } from './choices.js';
import { type Choices, Formulation } from './formulation.js';
import { type Move, type Plan, planCost, type Problem, quantitiesOf } from './problem.js';
import type { Draft, Scope } from './proposal.js';
import { relaxOneWay } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { ticketPlans, type TicketRules } from './tickets.js';
import { candidatesFor } from './universe.js';
import { type Effort, wholeLotPlans } from './whole-lots.js';

/** Trades, with what the risk engine makes of the book once they are booked. */
export interface Outcome extends Pick<Draft, 'instruments' | 'trades' | 'cost' | 'yieldGivenUp'> {
  after: RiskReport;
  /** One for each condition. */
  readings: Reading[];
}

const MOST_ATTEMPTS = 8;

// A plan in whole lots that breaks a convex condition earns a new row and another search, this many times.
const MOST_RECUTS = 24;

// A miss of less than this share of assets, at its limit's weight, is cheaper to cover with a margin than with rows.
const HAIR = 1e-4;

// Among trades that cost nothing, this prefers the fewest.
const LEAST_COST_PER_UNIT = 1e-9;

function withLeastCosts(problem: Problem): Problem {
  return {
    ...problem,
    moves: problem.moves.map((move) => ({ ...move, cost: Math.max(move.cost, LEAST_COST_PER_UNIT) })),
  };
}

/** One book and what it may trade. It turns targets into trades that have been checked by revaluation. */
export class Rebalance {
  private readonly choices: Choices;

  /** `readings` are those of the conditions on the book as it stands. */
  constructor(
    private readonly ledger: Ledger,
    private readonly before: Valuation,
    readonly candidates: readonly Candidate[],
    private readonly conditions: readonly Condition[],
    readonly readings: readonly Reading[],
    readonly solver: Solver,
  ) {
    this.choices = choicesFor(ledger, before, candidates, conditions);
  }

  conditionsAt(targets: Settings): Condition[] {
    return this.conditions.map((condition) => ({ ...condition, bound: targets[condition.setting]! }));
  }

  /** Each starts with no tangents, so that what is found for some targets never depends on what was asked before. */
  formulation(targets: Settings): Formulation {
    return new Formulation(this.choices, this.conditionsAt(targets));
  }

  /** The cheapest trades found that meet the targets. */
  meeting(targets: Settings): Outcome | undefined {
    return [...this.outcomes(targets, 'full')].at(-1);
  }

  /** What the first searches find. `meeting` starts with the same ones, so it finds trades whenever this does. */
  firstMeeting(targets: Settings): Outcome | undefined {
    const [first] = this.outcomes(targets, 'usual');
    return first;
  }

  /** Ever cheaper trades, each of which meets the targets on revaluation. */
  private *outcomes(targets: Settings, effort: Effort): Generator<Outcome> {
    const formulation = this.formulation(targets);
    const { conditions } = formulation;
    let leastCost = Infinity;
    for (let [attempt, recuts] = [1, 0]; attempt <= MOST_ATTEMPTS;) {
      formulation.refine((problem) => relaxOneWay(withLeastCosts(problem), this.solver));
      const problem = withLeastCosts(formulation.problem);
      let failed: { plan: Plan; misses: number[] } | undefined;
      for (const plan of this.plans(problem, targets, effort)) {
        if (planCost(problem, plan) >= leastCost) continue;
        const outcome = this.outcomeOf(plan);
        // The model does not round prices and costs to the minor unit, so a plan can miss by a hair.
        const misses = conditions.map((condition, index) => shortfall(condition, outcome.readings[index]!));
        if (outcome.after.assets.value <= 0 || misses.includes(Infinity)) return;
        if (misses.some((miss) => miss > 0)) {
          failed = { plan, misses };
          break;
        }
        leastCost = planCost(problem, plan);
        yield outcome;
      }
      if (!failed) return;
      const { plan, misses } = failed;
      const isWide = ({ limit, isPerAssets }: Condition, index: number) =>
        LIMITS[limit].weight * misses[index]! > HAIR * (isPerAssets ? 1 : problem.assetValue);
      if (formulation.cutOff(plan) && conditions.some(isWide) && ++recuts <= MOST_RECUTS) continue;
      conditions.forEach((condition, index) => formulation.addMargin(condition, 4 ** attempt * misses[index]!));
      attempt++;
    }
  }

  private plans(problem: Problem, targets: Settings, effort: Effort): Iterable<Plan> {
    const rules = this.ticketRules(targets);
    return rules ? ticketPlans(problem, rules, this.solver) : wholeLotPlans(problem, this.solver, effort);
  }

  /** Nothing if the targets limit neither the number of trades nor their size. */
  ticketRules({ maxTrades = Infinity, minTicket = 0 }: Settings): TicketRules | undefined {
    if (maxTrades === Infinity && minTicket === 0) return undefined;
    const { market } = this.before;
    const done = this.readings[this.conditions.findIndex(({ limit }) => limit === 'maxTrades')]?.amount ?? 0;
    const tradedIn = ({ candidate }: Move) => {
      const { instrument, definition } = this.candidates[candidate]!;
      return { instrument, face: definition ? 1 : faceOf(market.instrument(instrument), market.today) };
    };
    return { mostTrades: maxTrades - done, leastFace: minTicket, tradedIn };
  }

  outcomeOf(plan: Plan): Outcome {
    const { heading, portfolio } = this.before;
    // One instrument can be two candidates, of which one closes a position and the other opens one.
    const netted = new Map<string, Candidate & { quantity: Decimal }>();
    quantitiesOf(this.choices.moves, this.candidates, plan).forEach((quantity, index) => {
      const candidate = this.candidates[index]!;
      const known = netted.get(candidate.instrument);
      if (!quantity.eq(0))
        netted.set(candidate.instrument, { ...(known ?? candidate), quantity: quantity.plus(known?.quantity ?? 0) });
    });
    const traded = [...netted.values()].filter(({ quantity }) => !quantity.eq(0));
    const instruments = traded.flatMap(({ definition }) => definition ?? []);
    const money = (quantity: Decimal, each: number) => roundToMinorUnit(quantity.times(each), heading.currency);
    const trades = traded.map(({ instrument, quantity, price, cost, premium, paysUpfront, outlay }) => ({
      instrument,
      quantity: decimalText(quantity),
      ...(price !== undefined && { price }),
      ...(paysUpfront && { upfront: decimalText(money(quantity, outlay)) }),
      cost: money(quantity.abs(), cost).toNumber(),
      ...(premium !== undefined && quantity.gt(0) && { premium: money(quantity, premium).toNumber() }),
    }));
    const gained = () => traded.reduce((sum, each) => sum + each.quantity.toNumber() * yieldOf(this.before, each), 0);
    const givenUp = portfolio.policy?.yieldCostYears
      ? roundToMinorUnit(Math.max(0, -gained()), heading.currency)
      : undefined;
    const cost = trades
      .reduce((sum, trade) => sum.plus(trade.cost).plus(trade.premium ?? 0), givenUp ?? ZERO)
      .toNumber();
    const definitions = instruments.map((data) => factOf('instrument.defined', data));
    return afterBooking(this.ledger, heading, definitions, trades, (after) => {
      const standing = standingOf(after, heading.position);
      const readings = this.conditions.map((condition) => readingOf(condition, standing));
      return {
        instruments,
        trades,
        cost,
        ...(givenUp && { yieldGivenUp: givenUp.toNumber() }),
        after: riskReport(after),
        readings,
      };
    });
  }
}

/** For a portfolio that has a policy, whose universe it trades within a scope. */
export function rebalanceTowards(
  targets: Settings,
  ledger: Ledger,
  valuation: Valuation,
  solver: Solver,
  scope: Scope,
): Rebalance {
  const conditions = conditionsFor(targets, valuation);
  const standing = standingOf(valuation, valuation.heading.position);
  const readings = conditions.map((condition) => readingOf(condition, standing));
  const candidates = candidatesFor(ledger, valuation, valuation.portfolio.policy!.universe, scope);
  return new Rebalance(ledger, valuation, candidates, conditions, readings, solver);
}
