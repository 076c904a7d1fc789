import { Refusal, shown } from '#basics';
import { dayText } from '#market';
import { type Ledger, type Policy, portfolioIn, type Settings } from '#portfolio';
import {
  Book,
  type Condition,
  conditionsFor,
  labelOf,
  type Reading,
  readingOf,
  riskReport,
  standingOf,
  targetsOf,
  type Valuation,
} from '#risk';
import { bindingIn, bindingTicketRules } from './binding.js';
import { conflictIn, missesOf } from './conflict.js';
import { explanationOf } from './explanation.js';
import type { Retarget } from './frontier.js';
import { alsoOpposing } from './opposing.js';
import type { Draft, Scope } from './proposal.js';
import { Rebalance } from './rebalance.js';
import { relax } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { candidatesFor } from './universe.js';

export function policyOf(ledger: Ledger, portfolio: string): Policy {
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

function readingsOn(valuation: Valuation, conditions: readonly Condition[]): Reading[] {
  const standing = standingOf(valuation, valuation.heading.position);
  return conditions.map((condition) => {
    try {
      return readingOf(condition, standing);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const message = `The target for ${labelOf(condition)} cannot be evaluated, so no trades can be shown to meet it. ${error.message}`;
      throw new Refusal('invalid', 'limit-not-evaluated', message);
    }
  });
}

function draftFor(ledger: Ledger, portfolio: string, solver: Solver, scope: Scope, retarget?: Retarget): Draft {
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
  const targets = {
    ...targetsOf(policy, before.assets.value),
    ...(retarget && { [retarget.setting]: retarget.target }),
  };
  const conditions = conditionsFor(targets, valuation);
  if (missesOf(conditions, readingsOn(valuation, conditions)).size === 0) return unneeded;

  const candidates = candidatesFor(ledger, valuation, policy.universe, scope);
  const rebalanceFor = (some: Settings) => {
    const kept = conditions.filter(({ setting }) => setting in some);
    return new Rebalance(ledger, valuation, candidates, kept, readingsOn(valuation, kept), solver);
  };
  const rebalance = rebalanceFor(targets);
  const formulation = rebalance.formulation(targets);
  const relaxed = formulation.refined((problem) => relax(problem, solver));
  const result = (relaxed && rebalance.meeting(targets)) ?? conflictIn(rebalance, targets);
  if ('conflict' in result) {
    const others = alsoOpposing(targets, result, (fewer) => rebalanceFor(fewer).firstMeeting(fewer));
    return { ...unneeded, status: 'infeasible', conflict: result.conflict, opposing: [...result.opposing, ...others] };
  }

  const { instruments, trades, after, cost, yieldGivenUp } = result;
  // Rounding each cost to the minor unit can bring their sum a hair under the bound.
  const lowerBound = Math.min(relaxed?.cost ?? 0, cost);
  const binding = [
    ...(relaxed ? bindingIn(formulation.problem, relaxed) : []),
    ...bindingTicketRules(rebalance, targets, result),
  ];
  const yielded = yieldGivenUp !== undefined && { yieldGivenUp };
  return { ...unneeded, status: 'proposed', cost, ...yielded, lowerBound, instruments, trades, after, binding };
}

/** The cheapest trades that meet a portfolio's targets. The same ledger and solver always give the same draft. */
export function propose(
  ledger: Ledger,
  portfolio: string,
  solver: Solver,
  scope: Scope = 'both',
  retarget?: Retarget,
): Draft {
  const draft = draftFor(ledger, portfolio, solver, scope, retarget);
  return { ...draft, explanation: explanationOf(draft, policyOf(ledger, portfolio)) };
}
