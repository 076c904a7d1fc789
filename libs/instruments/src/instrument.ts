import type { Decimal, DecimalText } from '#basics';
import type { Curve, Day, Shift } from '#market';
import type { BondTerms } from './bond/terms.js';

/**
 * `reset` is no payment. A floating coupon that is not yet fixed comes with a pair of them, worth nothing together,
 * whose change in value when rates shift is the change in that coupon.
 */
export type FlowKind = 'coupon' | 'principal' | 'floating' | 'reset';

export interface DatedAmount {
  day: Day;
  amount: number;
}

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

export type VolUnit = 'volBp' | 'volPct';

export interface Surface {
  readonly date: Day;
  readonly unit: VolUnit;
  at(expiryYears: number, tenorYears: number): number;
}

/** A bond with fixed flows that a contract is written on. */
export interface Underlying {
  readonly terms: BondTerms;
  readonly instrument: Instrument;
  readonly spread: number;
}

/** Everything that an instrument may ask of the market, on one date and for one currency. */
export interface MarketView extends Rates {
  readonly today: Day;
  readonly curveOf: (role: Instrument['curveRole']) => Curve;
  /** Of the swap curve, unless another is named. */
  curveInForce(day: Day, role?: Instrument['curveRole']): Curve | undefined;
  surface(name: string): Surface | undefined;
  underlying(id: string): Underlying;
  calibrationOf(id: string): Calibration;
  /** The market as it stood at the end of an earlier day. */
  closeOf(day: Day): MarketView;
}

/** What the latest quote has set: the spread, or what the model's `implied` gives. */
export interface Calibration {
  spread: number;
  implied?: number;
  quote?: { date: Day; price: DecimalText };
}

/** Something about a holding that deserves a look. The text follows the instrument's name. */
export interface Notice {
  code: string;
  text: string;
}

/** One unit of a model, on one market. */
export interface Pricer {
  /** What the unit is worth beyond its projected flows. */
  valueUnder(shift: Shift): number;
  /** Its risk where no bumping is needed: to first order, it moves as these present values do. */
  closedForm?(): { value: number; presentValues: readonly DatedAmount[]; dollarConvexity: number };
  /** Per 100, where the price is not what the unit is worth. */
  readonly price?: number;
  /** For the instrument's report. */
  readonly details?: object;
}

/** A holding, as far as its cash can depend on the market. */
export interface Position {
  quantity: Decimal;
  /** The net quantity traded for each settlement day. */
  settlements: ReadonlyMap<Day, Decimal>;
  statement?: { date: Day; quantity: Decimal; market: () => MarketView } | undefined;
}

/** The part of an instrument that no ladder of flows can hold, and that is priced again under each shift. */
export interface Model {
  pricer(market: MarketView, calibration: Calibration): Pricer;
  /** Present where a quote sets something other than a spread. It is NaN if nothing gives the clean price. */
  implied?(market: MarketView, price: number): number;
  /** The least and the most price for which `implied` has an answer. */
  priceRange?(market: MarketView): [least: number, most: number];
  /** The cash that a holding has brought in, beyond its flows and its trades' settlement amounts. */
  cash?(position: Position, market: MarketView): Decimal;
  /** About `cash`, which stays after the holding is closed. */
  cashNotices?(position: Position, market: MarketView): Notice[];
  /** For a holding with a quantity. */
  notices?(market: MarketView, calibration: Calibration): Notice[];
}

export interface Projection {
  /** In order of `dueDay`. */
  flows: readonly Flow[];
  /** The days whose fixing is missing, and for which another rate stands in. */
  standInDays: readonly Day[];
  notices?: readonly Notice[];
}

/** How an instrument that trades at a price per 100 settles. */
export interface Pricing {
  /** The spread that holds until there is a quote. */
  readonly statedSpread: number;
  /** The face that one unit stands for. A price is per 100 of it. */
  faceOn(day: Day): number;
  /** Interest accrued for each unit of quantity. It is negative when ex-dividend. */
  accrued(settlement: Day, market: () => MarketView): number;
  /** What a quantity costs at a clean price, with no rounding. */
  settlementAmount(quantity: Decimal, cleanPrice: Decimal, settlement: Day): Decimal;
}

/** Terms resolved to dated flows. Holdings, risk and the optimizer know instruments only through this. */
export interface Instrument {
  /** The day of the last payment. It is infinite for what never ends. */
  readonly lastDay: Day;
  /** Which of the portfolio's curves values it. */
  readonly curveRole: 'curve' | 'swapCurve';
  /** Whether its flows change when rates or the date move. */
  readonly isFloating: boolean;
  /** Whether it needs the swap curve though another curve values it. */
  readonly projectsOnSwapCurve?: boolean;
  /** Whether a negative quantity is an ordinary position. */
  readonly mayBeShort: boolean;
  /** Absent where a trade has no price and pays nothing up front. */
  readonly pricing?: Pricing;
  /** Present where it trades in whole contracts. `initialMargin` is the cash that an open one ties up. */
  readonly contract?: { hasPremium: boolean; initialMargin: number };
  readonly model?: Model;
  /** The bonds that it is written on, each with the term that names it. */
  readonly underlyings?: readonly { instrument: string; term: string }[];
  /** Whether a call or a default can end it early. */
  readonly isRedeemable?: boolean;
  /** The days for which a pool factor can be published. */
  readonly factorDays?: readonly Day[];
  /** The flows due after a day. Fixed flows never ask for the market. */
  project(after: Day, market: () => MarketView): Projection;
}

/** Whether it is a derivative: a swap, a future or an option. */
export function isOverlay({ pricing, contract }: Instrument): boolean {
  return !pricing || contract !== undefined;
}

/** The share of a pool's original face that is still owed after a payment date. */
export interface PoolFactor {
  date: Day;
  factor: number;
}

/** A call or a default: the instrument ends early at a clean price. */
export interface Redemption {
  date: Day;
  price: string;
}

export function payment(kind: FlowKind, day: Day, amount: number, exDay = day): Flow {
  return { day, amount, kind, dueDay: day, exDay };
}

/** Stands in for the market where flows are known to be fixed. */
export function noMarket(): never {
  throw new Error('Fixed flows need no market');
}

/** The flows of one unit bought for settlement on a day. */
export function flowsForBuyer(instrument: Instrument, settlement: Day, market: () => MarketView): Flow[] {
  return instrument.project(settlement, market).flows.filter((flow) => flow.exDay > settlement);
}
