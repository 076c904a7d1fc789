import type { Fault, RefusalKind } from '#basics';
import type { LpRequest } from '../audit/lp-file.js';
import type { Retarget } from '../frontier.js';
import type { Draft, Scope } from '../proposal.js';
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

export type Reply =
  | { result: Draft | string }
  | { refusal: { kind: RefusalKind; code: string; message: string; faults: readonly Fault[] } };
