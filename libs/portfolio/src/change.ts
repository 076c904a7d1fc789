import type { Day } from '#market';
import type { Movement, Trade } from './ledger.js';

/** What an event did to the ledger, in enough detail for a projection to redo only the work that it affects. */
export type Change =
  /** Quotes dated before `retiesFrom` stay tied to the same publications. `dateBefore` was the curve's latest date. */
  | { kind: 'curve'; curve: string; retiesFrom: Day; dateBefore: Day | undefined }
  | { kind: 'fixing' | 'volatility'; currency: string }
  | { kind: 'quote'; instrument: string }
  | { kind: 'terms'; instrument: string }
  | { kind: 'trade'; portfolio: string; before?: Trade; after?: Trade }
  | { kind: 'movement'; portfolio: string; movement: Movement }
  | { kind: 'statement' | 'liabilities' | 'policy' | 'proposal'; portfolio: string }
  | { kind: 'none' };

export const NO_CHANGE: Change = { kind: 'none' };
