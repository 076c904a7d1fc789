import type { Fault, RefusalKind } from '#basics';
import type { Draft, Scope } from '../proposal.js';
import type { SolverName } from '../solvers/solver.js';

export interface Job {
  /** A serialized ledger, so that the job is a copy from the moment it is made. */
  ledger: Uint8Array;
  portfolio: string;
  solver: SolverName;
  scope: Scope;
}

export type Reply =
  { draft: Draft } | { refusal: { kind: RefusalKind; code: string; message: string; faults: readonly Fault[] } };
