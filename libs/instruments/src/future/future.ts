import { z } from 'zod';
import {
  across,
  type Decimal,
  idField,
  listField,
  nonNegativeDecimalField,
  numberField,
  record,
  Refusal,
  roundToMinorUnit,
  shown,
} from '#basics';
import { type Curve, type Day, dayField, dayText, NO_SHIFT, PERCENT_HINT, yearsBetween } from '#market';
import { BondForward } from '../bond/forward.js';
import { contractFields } from '../fields.js';
import type {
  Calibration,
  Instrument,
  MarketView,
  Model,
  Notice,
  Position,
  Pricer,
  Pricing,
  Projection,
} from '../instrument.js';
import { flatPricing, priceAsDecimal } from '../pricing.js';
import { conversionFactor, FACTOR_RULES } from './conversion-factor.js';
import { basisNotices, quoteNotices, statedPriceNotices } from './quote-notices.js';

const MOST_DELIVERABLES = 200;

// Notice can be given from the end of the month before delivery, which is up to 33 days before its last day.
const DELIVERY_WARNING_DAYS = 35;

export const futureTermsSchema = record({
  kind: z.literal('bondFuture'),
  ...contractFields,
  delivery: dayField,
  factorRule: z.enum(FACTOR_RULES),
  notionalCouponPct: numberField(0.1, 20, PERCENT_HINT).default(6),
  basket: listField(
    record({ instrument: idField, factor: numberField(0.01, 10, 'It is a price per 1 of face.').optional() }),
    0,
    MOST_DELIVERABLES,
  ),
  initialMargin: nonNegativeDecimalField.prefault('0').describe('The cash that each open contract ties up'),
}).check(
  across(({ instrument, basket }, fault) => {
    if (basket.length === 0) fault(['basket'], `${shown(instrument)} has an empty basket. List its deliverable bonds.`);
    if (new Set(basket.map((bond) => bond.instrument)).size < basket.length) {
      fault(['basket'], `${shown(instrument)} lists a bond twice. Keep one entry.`);
    }
  }),
);
export type FutureTerms = z.output<typeof futureTermsSchema>;

interface Deliverable {
  instrument: string;
  factor: number;
  forward: BondForward;
}

function cheapestOf(basket: readonly Deliverable[], curve: Curve): Deliverable & { price: number } {
  return basket
    .map((bond) => ({ ...bond, price: (100 * bond.forward.cleanPrice(curve)) / bond.factor }))
    .reduce((cheapest, bond) => (bond.price < cheapest.price ? bond : cheapest));
}

/** A government bond future. One unit is a long contract: it is worth nothing, and its gains are cash at once. */
export class BondFuture implements Instrument, Model {
  readonly curveRole = 'curve';
  readonly isFloating = false;
  readonly mayBeShort = true;
  readonly model = this;
  readonly contract;
  readonly underlyings;
  readonly pricing: Pricing;
  readonly lastDay: Day;

  constructor(private readonly terms: FutureTerms) {
    this.lastDay = terms.delivery;
    this.pricing = flatPricing(terms.faceValue);
    this.contract = { hasPremium: false, initialMargin: Number(terms.initialMargin) };
    this.underlyings = terms.basket.map(({ instrument }, index) => ({
      instrument,
      term: `basket[${index}].instrument`,
    }));
  }

  project(): Projection {
    return { flows: [], standInDays: [] };
  }

  /** The basis, per 100: what the market pays over the cheapest bond's forward price. */
  implied(market: MarketView, price: number): number {
    return price - cheapestOf(this.basket(market), market.curveOf('curve')).price;
  }

  pricer(market: MarketView, { implied = 0, quote }: Calibration): Pricer {
    const { delivery, faceValue } = this.terms;
    const [basket, curve, face] = [this.basket(market), market.curveOf('curve'), Number(faceValue)];
    const cheapest = cheapestOf(basket, curve);
    // The basis is the worth of the seller's choices and of special repo, and both run out at delivery.
    const isFresh = !quote || quote.date >= market.today;
    const basis = isFresh ? implied : (implied * (delivery - market.today)) / (delivery - quote.date);
    return {
      price: cheapest.price + basis,
      details: {
        basket: basket.map(({ instrument, factor }) => ({ instrument, factor })),
        cheapest: cheapest.instrument,
        basis,
      },
      valueUnder: (shift) =>
        shift === NO_SHIFT ? 0 : (face * (cheapestOf(basket, curve.shifted(shift)).price - cheapest.price)) / 100,
      closedForm() {
        const parts = cheapest.forward
          .parts(curve)
          .map(({ day, amount }) => ({ day, amount: (face * amount) / cheapest.factor }));
        const paid = parts.reduce((sum, { amount }) => sum - amount, 0);
        const dollarConvexity = parts.reduce(
          (sum, { day, amount }) => sum + amount * yearsBetween(delivery, day) ** 2,
          0,
        );
        return { value: 0, presentValues: [...parts, { day: delivery, amount: paid }], dollarConvexity };
      },
    };
  }

  /** Trades are booked as if paid for in full, so what the contracts would now sell for leaves the margin. */
  cash({ quantity, statement }: Position, market: MarketView): Decimal {
    const worth = (contracts: Decimal, when: () => MarketView) => {
      if (contracts.eq(0)) return contracts;
      const amount = this.pricing.settlementAmount(contracts, this.priceIn(when()), this.lastDay);
      return roundToMinorUnit(amount, this.terms.currency);
    };
    const latest = () => (market.today < this.lastDay ? market : market.closeOf(this.lastDay));
    if (!statement) return worth(quantity, latest);
    // A statement's cash has the margin up to its own price, which may be the latest that there is.
    if (statement.date >= this.lastDay || statement.date > market.today)
      return worth(quantity.minus(statement.quantity), latest);
    return worth(quantity, latest).minus(worth(statement.quantity, statement.market));
  }

  notices(market: MarketView, calibration: Calibration): Notice[] {
    const [daysLeft, date] = [this.lastDay - market.today, dayText(this.lastDay)];
    if (daysLeft <= 0) {
      const text = `was open at delivery on ${date}, and counts as closed at that day's price. Book any bonds that were delivered.`;
      return [{ code: 'delivery-passed', text }, ...this.finalPriceNotices(market.closeOf(this.lastDay))];
    }
    return [
      ...(daysLeft > DELIVERY_WARNING_DAYS
        ? []
        : [{ code: 'delivery-near', text: `delivers on ${date}. Roll it or close it.` }]),
      ...quoteNotices(calibration, market.today),
      ...this.lateBondNotices(market, calibration),
      ...this.factorNotices(market),
    ];
  }

  cashNotices({ quantity, statement }: Position, market: MarketView): Notice[] {
    if (!statement || statement.date >= this.lastDay || statement.date > market.today) return [];
    const { instrument } = this.terms;
    const stated = statement.market().calibrationOf(instrument);
    // While one quote, or none, is behind both prices, `notices` has said all there is to say.
    const isOpen = !quantity.eq(0) && market.today < this.lastDay;
    if (isOpen && market.calibrationOf(instrument).quote?.date === stated.quote?.date) return [];
    return statedPriceNotices(stated, statement.date);
  }

  /** The basis took in what an unquoted bond's spread missed, and the bond's first quote then adds that again. */
  private lateBondNotices(market: MarketView, { quote, implied }: Calibration): Notice[] {
    if (!quote || implied === undefined) return [];
    const then = market.closeOf(quote.date);
    const late = this.terms.basket.filter(
      ({ instrument }) => market.calibrationOf(instrument).quote && !then.calibrationOf(instrument).quote,
    );
    if (late.length === 0) return [];
    const cheapest = [then, market].map((view) => cheapestOf(this.basket(view), view.curveOf('curve')).instrument);
    return late
      .filter(({ instrument }) => cheapest.includes(instrument))
      .map(({ instrument }) => ({
        code: 'basis-before-bond-quote',
        text: `has its basis from ${dayText(quote.date)}, before the first quote of ${shown(instrument)}, so its margin counts that bond's spread twice. Quote the future again.`,
      }));
  }

  private finalPriceNotices(close: MarketView): Notice[] {
    // A final price needs neither a basket nor a curve, and checking it must not make it need them.
    try {
      const { quote } = close.calibrationOf(this.terms.instrument);
      if (quote?.date !== this.lastDay) return [];
      return basisNotices(quote.price, quote.date, this.implied(close, Number(quote.price)));
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  }

  private factorNotices(market: MarketView): Notice[] {
    const { factorRule, basket } = this.terms;
    if (factorRule !== 'eurex') return [];
    return basket
      .filter(({ instrument, factor }) => factor === undefined && market.underlying(instrument).terms.frequency !== 1)
      .map(({ instrument }) => ({
        code: 'unusual-terms',
        text: `has a eurex factor for ${shown(instrument)} as if that bond paid once a year, which it does not. Give its factor.`,
      }));
  }

  private priceIn(market: MarketView): Decimal {
    const calibration = market.calibrationOf(this.terms.instrument);
    const { quote } = calibration;
    const isFinal = market.today === this.lastDay && quote?.date === this.lastDay;
    return priceAsDecimal(isFinal ? Number(quote.price) : this.pricer(market, calibration).price!);
  }

  private basket(market: MarketView): Deliverable[] {
    const { instrument: future, basket, delivery, factorRule, notionalCouponPct } = this.terms;
    const deliverable = basket.flatMap(({ instrument, factor }) => {
      const bond = market.underlying(instrument);
      if (bond.instrument.lastDay <= delivery) return [];
      factor ??= conversionFactor(factorRule, bond.terms, delivery, notionalCouponPct);
      return [{ instrument, factor, forward: new BondForward(bond, delivery, market) }];
    });
    if (deliverable.length > 0) return deliverable;
    const message = `${shown(future)} has an empty basket: all its bonds end by delivery, ${dayText(delivery)}. Correct its terms.`;
    throw new Refusal('invalid', 'empty-basket', message);
  }
}
