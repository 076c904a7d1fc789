import { type Decimal, decimalText, roundToMinorUnit } from '#basics';
import { factOf, type Ledger, type LimitName } from '#portfolio';
import { type BalanceSheet, conditionsFor, type RiskReport, riskReport, shortfall, type Valuation } from '#risk';
import { afterBooking } from './booking.js';
import type { Candidate } from './candidates.js';
import { type Plan, planCost, type Problem, problemFor, quantitiesOf, tightened } from './problem.js';
import type { Draft } from './proposal.js';
import type { Solver } from './solvers/solver.js';
import { type Effort, wholeLotPlans } from './whole-lots.js';

export type Targets = Partial<Record<LimitName, number>>;

/** Trades, with what the risk engine makes of the book once they are booked. */
export interface Outcome extends Pick<Draft, 'instruments' | 'trades'> {
  after: RiskReport;
  sheet: BalanceSheet;
}

const MOST_ATTEMPTS = 8;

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

  get sheet(): BalanceSheet {
    return this.before.sheet;
  }

  problem(targets: Targets): Problem {
    return problemFor(this.before.sheet, conditionsFor(targets, this.before.keyRates), this.candidates);
  }

  /** The cheapest trades found that meet the targets. */
  meeting(targets: Targets): Outcome | undefined {
    return [...this.outcomes(targets, 'full')].at(-1);
  }

  /** Whether the first searches find trades. `meeting` starts with the same ones, so a yes here is a yes there. */
  readilyMeets(targets: Targets): boolean {
    return !this.outcomes(targets, 'usual').next().done;
  }

  /** Ever cheaper trades, each of which meets the targets on revaluation. */
  private *outcomes(targets: Targets, effort: Effort): Generator<Outcome> {
    const exact = this.problem(targets);
    const moves = exact.moves.map((move) => ({ ...move, cost: Math.max(move.cost, LEAST_COST_PER_UNIT) }));
    const problem = { ...exact, moves };
    const margins = problem.requirements.map(() => 0);
    let leastCost = Infinity;
    for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
      let misses: number[] = [];
      for (const plan of wholeLotPlans(tightened(problem, margins), this.solver, effort)) {
        if (planCost(problem, plan) >= leastCost) continue;
        const outcome = this.outcomeOf(problem, plan);
        // The model does not round prices and costs to the minor unit, so a plan can miss by a hair.
        misses = problem.requirements.map(({ condition }) => shortfall(condition, outcome.sheet));
        if (outcome.sheet.assets.value <= 0 || misses.includes(Infinity)) return;
        if (misses.some((miss) => miss > 0)) break;
        leastCost = planCost(problem, plan);
        yield outcome;
      }
      if (misses.every((miss) => miss === 0)) return;
      problem.requirements.forEach(({ roomPerUnit }, index) => {
        if (misses[index]! > 0) margins[index]! += 4 ** attempt * misses[index]! * roomPerUnit;
      });
    }
  }

  outcomeOf(problem: Problem, plan: Plan): Outcome {
    const { heading } = this.before;
    // One instrument can be two candidates, of which one closes a position and the other opens one.
    const netted = new Map<string, Candidate & { quantity: Decimal }>();
    quantitiesOf(problem, this.candidates, plan).forEach((quantity, index) => {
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
    const definitions = instruments.map((data) => factOf('instrument.defined', data));
    return afterBooking(this.ledger, heading, definitions, trades, (after) => ({
      instruments,
      trades,
      after: riskReport(after),
      sheet: after.sheet,
    }));
  }
}
