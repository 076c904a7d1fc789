import type { SolverName } from '#optimizer';
import type { Warning } from '#risk';
import type { Strategy } from './strategies.js';

/** One strategy at one day's close, after any trades. Amounts are in the portfolio's currency. */
export interface BacktestDay {
  date: string;
  surplus: number;
  /** What time, markets and the day's costs did to the surplus. It is null on the first day. */
  change: number | null;
  /** What cash movements, new liability schedules and new assumptions did to it. */
  external: number;
  cost: number;
  /** Purchases plus sales at clean prices, without derivatives. */
  turnover: number;
  derivativeNotional: number;
  durationGap: number | null;
  convexityGap: number | null;
  /** The limits of the full policy that are passed. */
  breaches: string[];
  /** Present if the strategy's own limits called for a proposal. */
  outcome?: 'executed' | 'infeasible' | 'refused';
  /** Its id in the strategy's own log. */
  proposal?: string;
}

export interface Statistics {
  /** The sample standard deviation of the daily changes. */
  volatility: number;
  /** The share of the unhedged volatility that is gone. It is null if there was none. */
  removedPct: number | null;
  worstDrawdown: number;
  worstDay: number;
  /** From before the first trade to the last close, without external flows. */
  netChange: number;
  external: number;
  rebalances: number;
  turnover: number;
  derivativeNotional: number;
  cost: number;
  daysInBreach: number;
  infeasible: number;
  refused: number;
}

export interface StrategyResult extends Statistics {
  strategy: Strategy;
  /** What it trades on. */
  limits: object;
  targets: object;
  warnings: Warning[];
  days: BacktestDay[];
}

export interface Backtest {
  portfolio: string;
  currency: string;
  /** The first and last days that were run. */
  from: string;
  to: string;
  /** The last event of the log that was read. */
  position: number;
  solver: SolverName;
  engine: string;
  /** On the first day, before any trade. */
  opening: { assets: number; liabilities: number; surplus: number };
  strategies: StrategyResult[];
  warnings: Warning[];
  /** Present if one strategy's log was written. */
  kept?: { strategy: Strategy; database: string; position: number; hash: string };
}
