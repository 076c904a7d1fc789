import { decimalText, roundToMinorUnit } from '#basics';
import { factOf, type Ledger, type LimitName } from '#portfolio';
import {
  type BalanceSheet,
  conditionsFor,
  type RiskReport,
  riskReport,
  shortfall,
  type Valuation,
  valueOf,
} from '#risk';
import { afterBooking } from './booking.js';
import type { Candidate } from './candidates.js';
import { type Plan, type Problem, problemFor, quantitiesOf, tightened } from './problem.js';
import type { Draft } from './proposal.js';
import type { Solver } from './solvers/solver.js';
import { wholeLotPlan } from './whole-lots.js';

export type Targets = Partial<Record<LimitName, number>>;

/** Trades, with what the risk engine makes of the book once they are booked. */
export interface Outcome extends Pick<Draft, 'instruments' | 'trades'> {
  after: RiskReport;
  sheet: BalanceSheet;
}

const MOST_ATTEMPTS = 5;

// Among trades that cost nothing, this prefers the fewest.
const LEAST_COST_PER_UNIT = 1e-9;

/** One book and what it may trade. It turns targets into trades that have been checked by revaluation. */
export class Rebalance {
  constructor(
    private readonly ledger: Ledger,
    private readonly before: Valuation,
    private readonly candidates: readonly Candidate[],
    readonly solver: Solver,
  ) {}

  problem(targets: Targets): Problem {
    return problemFor(this.before.sheet, conditionsFor(targets, this.before.keyRates), this.candidates);
  }

  meeting(targets: Targets): Outcome | undefined {
    const exact = this.problem(targets);
    const moves = exact.moves.map((move) => ({ ...move, cost: Math.max(move.cost, LEAST_COST_PER_UNIT) }));
    const problem = { ...exact, moves };
    const margins = problem.requirements.map(() => 0);
    for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
      const plan = wholeLotPlan(tightened(problem, margins), this.solver);
      if (!plan) return undefined;
      const outcome = this.outcomeOf(problem, plan);
      // The model does not round prices and costs to the minor unit, so a plan can miss by a hair.
      const misses = problem.requirements.map(({ condition }) => shortfall(condition, outcome.sheet));
      if (misses.every((miss) => miss === 0)) return outcome;
      problem.requirements.forEach(({ roomPerUnit }, index) => {
        if (misses[index]! > 0) margins[index]! += 4 ** attempt * misses[index]! * roomPerUnit;
      });
      if (problem.requirements.some(({ condition }) => valueOf(condition, outcome.sheet) === null)) return undefined;
    }
    return undefined;
  }

  outcomeOf(problem: Problem, plan: Plan): Outcome {
    const { heading } = this.before;
    const traded = quantitiesOf(problem, this.candidates, plan)
      .map((quantity, index) => ({ quantity, ...this.candidates[index]! }))
      .filter(({ quantity }) => !quantity.eq(0));
    const instruments = traded.flatMap(({ definition }) => definition ?? []);
    const trades = traded.map(({ instrument, quantity, price, cost }) => ({
      instrument,
      quantity: decimalText(quantity),
      ...(price !== undefined && { price }),
      cost: roundToMinorUnit(quantity.abs().times(cost), heading.currency).toNumber(),
    }));
    const definitions = instruments.map((data) => factOf('instrument.defined', data));
    return afterBooking(this.ledger, heading, definitions, trades, (after) => ({
      instruments,
      trades,
      after: riskReport(after),
      sheet: after.sheet,
    }));
  }
}
