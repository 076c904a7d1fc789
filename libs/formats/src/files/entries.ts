import type { DecimalText, Fault } from '#basics';
import type { COMPOUNDINGS, CurvePoint, Day } from '#market';

export type Compounding = keyof typeof COMPOUNDINGS;
export type Sex = 'male' | 'female';

/** What a file says, before it is compared with the book. Each entry knows its file and row. */
interface Placed {
  place: string;
}

interface OfPortfolio extends Placed {
  portfolio: string;
}

export interface CurveEntry extends Placed {
  curve: string;
  date: Day;
  points: CurvePoint[];
  /** What the file leaves unsaid comes from the curve in the book. */
  currency: string | undefined;
  kind: 'par' | 'zero' | undefined;
  compounding: Compounding | undefined;
}

/** A security as a row names it, with the terms and the price that the row gives. */
export interface Security extends Placed {
  /** Its names, such as a CUSIP and an ISIN. The one that the book knows is used, or else the first. */
  ids: string[];
  currency?: string | undefined;
  /** In the form of `instrument.defined`. */
  terms: Record<string, string | number>;
  quote?: { date: Day; price: DecimalText } | undefined;
}

export interface StatementEntry extends OfPortfolio {
  date: Day;
  currency: string | undefined;
  cash: (Placed & { amount: DecimalText; currency: string | undefined })[];
  positions: { security: Security; quantity: DecimalText }[];
}

export interface TradeEntry extends OfPortfolio {
  tradeId: string;
  isCancelled: boolean;
  security: Security;
  /** In the form of `trade.booked`. */
  data: Record<string, string | undefined>;
}

export interface Cashflow {
  date: Day;
  amount: DecimalText;
}

export interface LiabilityEntry extends OfPortfolio {
  block: string;
  date: Day | undefined;
  currency: string | undefined;
  spreadBp?: number | undefined;
  /** A function, where the flows count from the valuation date. */
  cashflows: Cashflow[] | ((date: Day) => Cashflow[]);
}

export interface PolicyEntry extends OfPortfolio {
  data: Record<string, unknown>;
}

export interface MortalityTable extends Placed {
  sex: Sex | undefined;
  /** The chance of dying within a year, by calendar year and then age. A table with no years has only year 0. */
  rates: Map<number, Map<number, number>>;
}

export interface Annuitant extends OfPortfolio {
  block: string;
  date: Day | undefined;
  currency: string | undefined;
  sex: Sex | undefined;
  ageMonthsOn: (date: Day) => number;
  annualAmount: number;
  paymentsAYear: number;
  startAge: number;
  escalationPct: number;
}

export class Entries {
  readonly curves: CurveEntry[] = [];
  readonly securities: Security[] = [];
  readonly statements: StatementEntry[] = [];
  readonly trades: TradeEntry[] = [];
  readonly liabilities: LiabilityEntry[] = [];
  readonly policies: PolicyEntry[] = [];
  readonly mortality: MortalityTable[] = [];
  readonly annuitants: Annuitant[] = [];
}

/** How one file, or one sheet of it, was read. */
export interface FileReport {
  file: string;
  sheet?: string;
  layout: string;
  /** The header that each field was found under. */
  columns: Record<string, string>;
  notes: string[];
  leftOut: { row: number; item: string; reason: string }[];
}

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface ReadFiles {
  entries: Entries;
  reports: FileReport[];
  faults: Fault[];
}
