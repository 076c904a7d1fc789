import type { Ledger } from '#portfolio';
import { conditionsFor, readingOf, standingOf, targetsOf, type Valuation } from '#risk';
import { Rebalance } from './rebalance.js';
import { relax } from './relaxation.js';
import type { Solver } from './solvers/solver.js';
import { candidatesFor } from './universe.js';

/** Whether not even fractions of lots meet a policy's targets. It takes a small part of the time of finding the conflict. */
export function isOutOfReach(ledger: Ledger, valuation: Valuation, solver: Solver): boolean {
  const { policy } = valuation.portfolio;
  if (!policy || valuation.sheet.assets.value <= 0) return false;
  const targets = targetsOf(policy, valuation.sheet.assets.value);
  const conditions = conditionsFor(targets, valuation);
  const standing = standingOf(valuation, ledger.position);
  const readings = conditions.map((condition) => readingOf(condition, standing));
  const candidates = candidatesFor(ledger, valuation, policy.universe, 'both');
  const rebalance = new Rebalance(ledger, valuation, candidates, conditions, readings, solver);
  return !rebalance.formulation(targets).refined((problem) => relax(problem, solver));
}
