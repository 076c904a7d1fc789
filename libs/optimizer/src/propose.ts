import { Refusal, shown, ZERO } from '#basics';
import { dayText } from '#market';
import { type Ledger, type Policy, portfolioIn } from '#portfolio';
import { Book, breachesOf, type Condition, conditionsFor, nameOf, riskReport, targetsOf, type Valuation } from '#risk';
import { conflictIn } from './conflict.js';
import type { Problem } from './problem.js';
import type { Draft, Scope } from './proposal.js';
import { Rebalance } from './rebalance.js';
import { relax, type Relaxation } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { candidatesFor } from './universe.js';

const NEGLIGIBLE_SAVING = 1e-12;

function policyOf(ledger: Ledger, portfolio: string): Policy {
  const { policy } = portfolioIn(ledger, portfolio);
  if (policy) return policy;
  const message = `Portfolio ${shown(portfolio)} has no policy, so it has no targets. A policy.set event gives one.`;
  throw new Refusal('invalid', 'no-policy', message);
}

function refuseUnlessTradable({ heading, holdings, market, sheet }: Valuation): void {
  if (sheet.assets.value <= 0) {
    const message = `Portfolio ${shown(heading.portfolio)} has no net assets to rebalance. State its holdings or move cash in.`;
    throw new Refusal('invalid', 'no-assets', message);
  }
  if (holdings.statementDay > market.today) {
    const message =
      `The statement of ${dayText(holdings.statementDay)} is later than the valuation date, ${heading.date}, and would ` +
      'absorb any trade on that date. Publish a newer curve.';
    throw new Refusal('invalid', 'statement-after-valuation', message);
  }
}

function bindingIn({ requirements, assetValue, moves }: Problem, { savings, sizes }: Relaxation): Draft['binding'] {
  const fees = moves.reduce((sum, { fee }, move) => sum + fee * sizes[move]!, 0);
  const prices = new Map<Condition, number>();
  requirements.forEach(({ condition }, index) => {
    if (savings[index]! <= NEGLIGIBLE_SAVING) return;
    const price = savings[index]! * (condition.isPerAssets ? assetValue - fees : 1);
    prices.set(condition, (prices.get(condition) ?? 0) + price);
  });
  return [...prices].map(([condition, shadowPrice]) => ({ ...nameOf(condition), shadowPrice }));
}

/** The cheapest trades that meet a portfolio's targets. The same ledger and solver always give the same draft. */
export function propose(ledger: Ledger, portfolio: string, solver: Solver, scope: Scope = 'both'): Draft {
  const policy = policyOf(ledger, portfolio);
  const valuation = new Book(ledger, portfolio).valuation();
  refuseUnlessTradable(valuation);
  const before = riskReport(valuation);
  const unneeded: Draft = {
    portfolio,
    date: before.date,
    position: before.position,
    status: 'unneeded',
    solver: solver.name,
    scope,
    cost: 0,
    lowerBound: 0,
    instruments: [],
    trades: [],
    before,
    after: before,
    binding: [],
    conflict: [],
    opposing: [],
  };
  const targets = targetsOf(policy, before.assets.value);
  if (breachesOf(conditionsFor(targets, valuation.keyRates), valuation.sheet).length === 0) return unneeded;

  const rebalance = new Rebalance(ledger, valuation, candidatesFor(ledger, valuation, policy.universe, scope), solver);
  const problem = rebalance.problem(targets);
  const relaxed = relax(problem, solver);
  const result = (relaxed && rebalance.meeting(targets)) ?? conflictIn(rebalance, targets);
  if ('conflict' in result) return { ...unneeded, status: 'infeasible', ...result };

  const { instruments, trades, after } = result;
  const cost = trades.reduce((sum, trade) => sum.plus(trade.cost).plus(trade.premium ?? 0), ZERO).toNumber();
  // Rounding each cost to the minor unit can bring their sum a hair under the bound.
  const lowerBound = Math.min(relaxed?.cost ?? 0, cost);
  const binding = relaxed ? bindingIn(problem, relaxed) : [];
  return { ...unneeded, status: 'proposed', cost, lowerBound, instruments, trades, after, binding };
}
