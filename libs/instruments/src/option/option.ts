import { across, type DecimalText, idField, Refusal, shown } from '#basics';
import { type Curve, type Day, dayText, yearsBetween } from '#market';
import { contractFields, MOST_VOL } from '../fields.js';
import {
  type Calibration,
  type Instrument,
  type MarketView,
  type Model,
  type Notice,
  payment,
  type Pricer,
  type Pricing,
  type Projection,
  type VolUnit,
} from '../instrument.js';
import { rootBetween } from '../maths/root.js';
import { flatPricing, presentValue } from '../pricing.js';
import { smallVolatilityNotices } from '../small-volatility.js';

export const optionFields = {
  ...contractFields,
  volSurface: idField.optional().describe('The surface whose publications take the place of the stated volatility'),
};

type OptionTerms = { instrument: string; faceValue: DecimalText; volSurface?: string | undefined } & Partial<
  Record<VolUnit, number | undefined>
>;

export function needsVolatility(unit: VolUnit) {
  return across<OptionTerms>((terms, fault) => {
    if (terms[unit] !== undefined || terms.volSurface !== undefined) return;
    fault([unit], `${shown(terms.instrument)} has no volatility. Give ${unit}, or name a volSurface.`);
  });
}

const PER_UNIT: Record<VolUnit, number> = { volBp: 1e-4, volPct: 1e-2 };

/** One right to one payment: a whole European option, or one period of a cap. */
export interface Optionlet {
  expiry: Day;
  /** The last day of what it is an option on. */
  end: Day;
  /** Per 1 of face, at a deviation of volatility × √years. */
  value(curve: Curve, deviation: number): number;
}

/** A bought option that settles in cash. One unit is a contract. */
export abstract class OptionContract implements Instrument, Model {
  abstract readonly curveRole: Instrument['curveRole'];
  readonly isFloating = true;
  readonly mayBeShort = false;
  readonly model = this;
  readonly contract = { hasPremium: true, initialMargin: 0 };
  readonly pricing: Pricing;
  protected readonly face: number;

  constructor(
    private readonly option: OptionTerms,
    private readonly volUnit: VolUnit,
    readonly lastDay: Day,
  ) {
    this.pricing = flatPricing(option.faceValue);
    this.face = Number(option.faceValue);
  }

  /** Those whose payment is not yet known. */
  protected abstract optionlets(market: MarketView): Optionlet[];

  /** Nothing until expiry, and then the intrinsic value on that day's market. */
  project(after: Day, marketOf: () => MarketView): Projection {
    if (after >= this.lastDay || marketOf().today < this.lastDay) return { flows: [], standInDays: [] };
    const close = marketOf().closeOf(this.lastDay);
    const curve = close.curveOf(this.curveRole);
    const payoff = this.optionlets(close).reduce((sum, optionlet) => sum + optionlet.value(curve, 0), 0);
    const { date } = close.curveInForce(this.lastDay, this.curveRole)!;
    const text = `expired on ${dayText(this.lastDay)}, which has no curve. Its payoff rests on that of ${dayText(date)}.`;
    return {
      flows: [payment('principal', this.lastDay, this.face * payoff)],
      standInDays: [],
      notices: date === this.lastDay ? [] : [{ code: 'stand-in-expiry', text }],
    };
  }

  /** The one volatility at which it is worth a price. */
  implied(market: MarketView, price: number): number {
    const worth = this.worthByVolatility(market);
    const excess = (vol: number) => worth(vol) - price / 100;
    // A price of the intrinsic value, rounded to ten places, may fall a hair below it.
    return Math.abs(excess(0)) < 1e-12 ? 0 : rootBetween(excess, 0, MOST_VOL[this.volUnit], 1e-15);
  }

  priceRange(market: MarketView): [number, number] {
    const worth = this.worthByVolatility(market);
    return [100 * worth(0), 100 * worth(MOST_VOL[this.volUnit])];
  }

  pricer(market: MarketView, calibration: Calibration): Pricer {
    const [optionlets, curve] = [this.optionlets(market), market.curveOf(this.curveRole)];
    const vols = optionlets.map((optionlet) => this.volatility(market, calibration, optionlet));
    return {
      details: new Set(vols).size === 1 ? { [this.volUnit]: vols[0]! } : {},
      valueUnder: (shift) => this.face * this.premium(optionlets, curve.shifted(shift), vols),
    };
  }

  notices(market: MarketView, calibration: Calibration): Notice[] {
    if (market.today >= this.lastDay) return [];
    const vols = this.optionlets(market).map((optionlet) => this.volatility(market, calibration, optionlet));
    if (vols.every((vol) => vol === calibration.implied)) return [];
    const { volSurface } = this.option;
    const isMissing = volSurface !== undefined && !market.surface(volSurface);
    const text = `names surface ${shown(volSurface ?? '')}, which has no publication in its currency by the valuation date. The ${this.volUnit} of its terms stands in.`;
    return [
      ...(isMissing ? [{ code: 'stand-in-volatility', text }] : []),
      ...smallVolatilityNotices(this.volUnit, vols),
    ];
  }

  /** Per 1 of face, with one volatility for every optionlet. */
  private worthByVolatility(market: MarketView): (vol: number) => number {
    const [optionlets, curve] = [this.optionlets(market), market.curveOf(this.curveRole)];
    const known = presentValue(this.project(market.today, () => market).flows, curve, 0) / this.face;
    return (vol) =>
      known +
      this.premium(
        optionlets,
        curve,
        optionlets.map(() => vol),
      );
  }

  private premium(optionlets: readonly Optionlet[], curve: Curve, vols: readonly number[]): number {
    return optionlets.reduce((sum, optionlet, index) => {
      const deviation = vols[index]! * PER_UNIT[this.volUnit] * Math.sqrt(yearsBetween(curve.date, optionlet.expiry));
      return sum + optionlet.value(curve, deviation);
    }, 0);
  }

  /** The later of its own quote and its surface, else what its terms state. */
  private volatility(market: MarketView, { implied, quote }: Calibration, { expiry, end }: Optionlet): number {
    const { instrument, volSurface, [this.volUnit]: stated } = this.option;
    const surface = volSurface === undefined ? undefined : market.surface(volSurface);
    if (implied !== undefined && quote!.date >= (surface?.date ?? -Infinity)) return implied;
    if (surface?.unit === this.volUnit)
      return surface.at(yearsBetween(market.today, expiry), yearsBetween(expiry, end));
    if (!surface && stated !== undefined) return stated;
    const cause = surface
      ? `is published in ${surface.unit}, not ${this.volUnit}. Name another`
      : `has no publication in its currency on or before ${dayText(market.today)}. A volatility.published event gives one`;
    throw new Refusal(
      'invalid',
      'no-volatility',
      `${shown(instrument)} has no volatility: surface ${shown(volSurface)} ${cause}.`,
    );
  }
}
