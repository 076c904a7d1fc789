import type { Ledger } from '#portfolio';
import { targetsOf, type Valuation } from '#risk';
import { rebalanceTowards } from './rebalance.js';
import { relax } from './relaxation.js';
import type { Solver } from './solvers/solver.js';

/** Whether not even fractions of lots meet a policy's targets. It takes a small part of the time of finding the conflict. */
export function isOutOfReach(ledger: Ledger, valuation: Valuation, solver: Solver): boolean {
  const { policy } = valuation.portfolio;
  if (!policy || valuation.sheet.assets.value <= 0) return false;
  const targets = targetsOf(policy, valuation.sheet.assets.value);
  const formulation = rebalanceTowards(targets, ledger, valuation, solver, 'both').formulation(targets);
  return !formulation.refined((problem) => relax(problem, solver));
}
