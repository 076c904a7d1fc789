import type { DecimalText } from '#basics';
import type { AnnuityTerms, PoolFactor, Redemption, SurfaceQuotes, Terms } from '#instruments';
import type { CurveQuotes, Day } from '#market';
import type { Policy } from './policy.js';
import type { ShiftTerms, Solvency2Terms } from './scenarios.js';

/** Raise this when the shape or the meaning of anything below changes, or its `LEDGER_FORM`. Snapshots of other versions are ignored. */
export const LEDGER_VERSION = 2;

/**
 * Every fact in force at a position in the log. It is plain data, so that it can be saved as a snapshot or handed to a
 * worker. Facts keep their dates, so an earlier business date is a view of the same ledger.
 */
export interface Ledger {
  position: number;
  readonly curves: Map<string, CurveHistory>;
  /** By currency and index, then by day. */
  readonly fixingsPct: Map<string, Map<Day, number>>;
  /** By currency and name, then by date and position. */
  readonly surfaces: Map<string, (SurfaceQuotes & Dated)[]>;
  readonly instruments: Map<string, InstrumentRecord>;
  readonly portfolios: Map<string, Portfolio>;
  readonly proposals: Map<string, ProposalRecord>;
}

export function emptyLedger(): Ledger {
  return {
    position: 0,
    curves: new Map(),
    fixingsPct: new Map(),
    surfaces: new Map(),
    instruments: new Map(),
    portfolios: new Map(),
    proposals: new Map(),
  };
}

export interface Dated {
  readonly date: Day;
  readonly position: number;
}

export interface CurveHistory {
  readonly currency: string;
  /** By date, then position. */
  readonly publications: Publication[];
  /** The position of its last publication, correction or withdrawal. */
  changedAt: number;
}

/** A correction keeps the `position` of the publication whose place it takes. */
export interface Publication extends Dated {
  readonly quotes: CurveQuotes;
  /** The original event and its corrections. A later correction may name any of them. */
  readonly events: readonly { id: string; source: string | null }[];
}

export interface Quote extends Dated {
  readonly price: DecimalText;
}

export interface InstrumentRecord {
  terms: Terms;
  /** Its `position` is that of the first notice. A later notice replaces only the date and the price. */
  redemption: (Redemption & Dated) | undefined;
  /** Whether a trade, statement or policy has relied on its kind and currency. */
  isUsed: boolean;
  /** The position of its last quote or change of terms. */
  changedAt: number;
  /** By date, then position. */
  readonly quotes: Quote[];
  /** By date. A change replaces the whole list. */
  factors: readonly PoolFactor[];
}

export interface PortfolioTerms {
  readonly portfolio: string;
  readonly currency: string;
  readonly curve: string;
  readonly liabilityCurve: string;
  readonly swapCurve: string;
}

export interface Portfolio {
  readonly terms: PortfolioTerms;
  /** By date, then position. */
  readonly statements: Statement[];
  readonly trades: Map<string, Trade>;
  /** The position at which each cancelled trade was cancelled. */
  readonly cancelled: Map<string, number>;
  readonly movements: Movement[];
  /** Standing trades whose date or price looks like a slip, by trade id, and movements whose date does. */
  readonly oddTrades: Map<string, { trade: Trade; isFarAhead: boolean; usualPrice: number | undefined }>;
  readonly farMovements: Movement[];
  /** Each block's schedules, in the order recorded. */
  readonly blocks: Map<string, LiabilitySchedule[]>;
  policy: Policy | undefined;
  /** The user's own stress scenarios, and what replaces the built-in Solvency II parameters. */
  scenarios?: ReadonlyMap<string, ShiftTerms>;
  solvency2?: Solvency2Terms;
  /** The positions of its last policy, of the last change to its own facts, and of the last change to a proposal. */
  policySetAt: number;
  changedAt: number;
  proposalsChangedAt: number;
  /** Ids, in the order recorded. */
  readonly proposals: string[];
}

export interface Statement extends Dated {
  /** The events recorded after it that it is taken to include, and that therefore changed nothing. */
  absorbed: { count: number; lastPosition: number } | undefined;
  readonly cash: DecimalText;
  readonly positions: readonly { instrument: string; quantity: DecimalText }[];
}

export interface Trade {
  readonly tradeId: string;
  readonly instrument: string;
  readonly quantity: DecimalText;
  readonly price: DecimalText | undefined;
  readonly fees: DecimalText;
  /** Paid for a swap's value. Negative is received. */
  readonly upfront: DecimalText | undefined;
  readonly tradeDate: Day;
  readonly settleDate: Day;
  readonly proposal: string | undefined;
  /** What it named, if its portfolio has no such proposal. */
  readonly unknownProposal: string | undefined;
  /** Where it was first recorded. A correction keeps this. */
  readonly position: number;
}

export interface Movement extends Dated {
  readonly amount: DecimalText;
}

export interface LiabilitySchedule {
  readonly date: Day;
  /** Net of any safety margin. */
  readonly spreadBp: number;
  readonly marginBp: number;
  readonly marginPct: number;
  readonly futureBusiness: boolean;
  /** In place of `cashflows`, where they depend on rates. */
  readonly annuity?: AnnuityTerms;
  readonly cashflows: readonly { date: Day; amount: DecimalText }[];
}

export interface ProposedTrade {
  readonly instrument: string;
  readonly quantity: DecimalText;
  readonly price?: DecimalText | undefined;
  readonly upfront?: DecimalText | undefined;
  readonly cost: number;
}

export interface Decision {
  readonly position: number;
  readonly actor: string;
  readonly at: string;
  readonly reason: string | undefined;
}

/** What a proposal's life depends on. Its figures stay in the event at `position`. */
export interface ProposalRecord extends Dated {
  readonly id: string;
  readonly portfolio: string;
  readonly actor: string;
  readonly outcome: 'proposed' | 'unneeded' | 'infeasible';
  readonly instruments: readonly Terms[];
  readonly trades: readonly ProposedTrade[];
  /** The trades that name it, by trade id. */
  readonly fills: Map<string, Trade>;
  /** The valuation date of the next proposal for the same portfolio. */
  followedOn: Day | undefined;
  /** The position at which its status or its fills last changed. */
  changedAt: number;
  approval: Decision | undefined;
  rejection: Decision | undefined;
}
