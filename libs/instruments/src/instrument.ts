import type { Decimal } from '#basics';
import type { Curve, Day } from '#market';

/**
 * `reset` is no payment. A floating coupon that is not yet fixed comes with a pair of them, worth nothing together,
 * whose change in value when rates shift is the change in that coupon.
 */
export type FlowKind = 'coupon' | 'principal' | 'floating' | 'reset';

/** An amount for each unit of quantity. */
export interface Flow {
  day: Day;
  amount: number;
  kind: FlowKind;
  /** The date of the payment that this flow belongs to. It differs from `day` only for a `reset`. */
  dueDay: Day;
  /** A trade that settles on or after this day does not carry the flow. */
  exDay: Day;
}

export const FLOATING_INDICES = ['overnight', '3M', '6M'] as const;
export type FloatingIndex = (typeof FLOATING_INDICES)[number];

/** What a floating leg needs to know, for one currency. */
export interface Rates {
  /** The projection curve, on the valuation date. */
  readonly curve: Curve;
  fixingPct(index: FloatingIndex, day: Day): number | undefined;
  /** The last curve dated on or before a day. */
  curveInForce(day: Day): Curve | undefined;
}

export interface Projection {
  /** In order of `dueDay`. */
  flows: readonly Flow[];
  /** The days whose fixing is missing, and for which another rate stands in. */
  standInDays: readonly Day[];
}

/** How an instrument that trades at a price per 100 settles. */
export interface Pricing {
  /** The spread that holds until there is a quote. */
  readonly statedSpread: number;
  /** Interest accrued for each unit of quantity. It is negative when ex-dividend. */
  accrued(settlement: Day): number;
  /** Quantity × (price + accrued)/100, with no rounding. */
  settlementAmount(quantity: Decimal, cleanPrice: Decimal, settlement: Day): Decimal;
}

/** Terms resolved to dated flows. Holdings, risk and the optimizer know instruments only through this. */
export interface Instrument {
  /** The day of the last payment. */
  readonly lastDay: Day;
  /** Which of the portfolio's curves values it. */
  readonly curveRole: 'curve' | 'swapCurve';
  /** Whether its flows change when rates or the date move. */
  readonly isFloating: boolean;
  /** Whether a negative quantity is an ordinary position. */
  readonly mayBeShort: boolean;
  /** Absent where a trade has no price and pays nothing up front. */
  readonly pricing?: Pricing;
  /** The flows due after a day. Fixed flows never ask for `rates`. */
  project(after: Day, rates: () => Rates): Projection;
}

/** A call or a default: the instrument ends early at a clean price. */
export interface Redemption {
  date: Day;
  price: string;
}

export function payment(kind: FlowKind, day: Day, amount: number, exDay = day): Flow {
  return { day, amount, kind, dueDay: day, exDay };
}

/** The flows of one unit bought for settlement on a day. */
export function flowsForBuyer(instrument: Instrument, settlement: Day, rates: () => Rates): Flow[] {
  return instrument.project(settlement, rates).flows.filter((flow) => flow.exDay > settlement);
}
