import { serialize } from 'node:v8';
import { type Ledger, sliceFor } from '#portfolio';
import type { LpRequest } from '../audit/lp-file.js';
import type { Retarget } from '../frontier.js';
import type { Scope } from '../proposal.js';
import type { SolverName } from '../solvers/solver.js';

export interface Job {
  /** A serialized ledger, so that the job is a copy from the moment it is made. */
  ledger: Uint8Array;
  portfolio: string;
  solver: SolverName;
  scope: Scope;
  retarget?: Retarget | undefined;
  /** It asks for the model as an LP file, in place of a draft. */
  lpFile?: LpRequest;
}

export function jobFor(ledger: Ledger, portfolio: string, solver: SolverName, scope: Scope = 'both'): Job {
  return { ledger: serialize(sliceFor(ledger, portfolio)), portfolio, solver, scope };
}
