import { once, Refusal } from '#basics';
import type { Tenor } from '#market';
import type { Policy } from '#portfolio';
import type { Valuation } from '../book.js';
import type { Amount, Standing } from './standing.js';

/** One figure that a limit bounds: the duration gap, say, or the holdings of one issuer. */
export interface Measure {
  tenor?: Tenor;
  /** The scenario, issuer, sector, rating or instrument. */
  name?: string;
  /** The middle of a band, where it is not zero. */
  center?: number | undefined;
  /** Linear in the standing, unless there is a `tangentAt`. It is refused where it cannot be known. */
  amount: Amount;
  /** The linear amount that equals this one at a standing, and is no worse than it at any other. */
  tangentAt?: (standing: Standing) => Amount;
  /** Whether a trade may not be proposed at any size. */
  bars?: (change: Standing) => boolean;
}

export const LIMIT_UNITS = ['years', 'years²', 'years³', '%', 'currency', 'trades', 'quantity'] as const;

/** The unit of a bound. Those in years and percent bound the amount for each unit of assets. */
export type LimitUnit = (typeof LIMIT_UNITS)[number];

export interface LimitKind {
  label: string;
  unit: LimitUnit;
  /** A band holds within ±bound of its center, a cap at or below the bound, and a floor at or above it. */
  shape: 'band' | 'cap' | 'floor';
  /**
   * What a unit of currency in its amount weighs against one of dollar duration, so that loosenings in different units
   * can be summed. A flow twenty years out has twenty times as much convexity as duration, cash buys about ten years
   * of duration, and a year of duration loses a hundredth in a large move.
   */
  weight: number;
  /** It is about whole trades, so no linear row states it. */
  isTicketRule?: true;
  /** A floor that a policy cannot set below zero. */
  isNeverNegative?: true;
  defaultTarget(limit: number, assetValue: number): number;
  /** `names` are those that have a bound of their own. */
  measures(valuation: Valuation, policy: Policy, names: readonly string[]): Measure[];
}

export const half = (limit: number): number => limit / 2;
export const same = (limit: number): number => limit;
export const nineTenths = (limit: number): number => (9 * limit) / 10;

export function unknowable(message: string): Refusal {
  return new Refusal('invalid', 'limit-not-evaluated', message);
}

/** A measure whose inputs are looked up when it is first asked for, so that one that lacks them spoils no other. */
export function lazily(make: () => Amount): Amount {
  const amount = once(make);
  return (standing) => amount()(standing);
}
