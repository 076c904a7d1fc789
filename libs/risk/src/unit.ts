import type { Decimal } from '#basics';
import {
  type Calibration,
  type Flow,
  flowsForBuyer,
  type Instrument,
  type MarketView,
  presentValue,
  priceAsDecimal,
  type Pricer,
} from '#instruments';
import { type Curve, type Day, type Shift } from '#market';
import { type Exposure, ExposureSum, scaledShift } from './exposure.js';
import { Repriced } from './repriced.js';

/** The exposure of those of an instrument's flows that are not yet due, at their own amounts or at the ones given. */
export function flowExposure(
  { today, curveOf }: MarketView,
  {
    instrument,
    flows,
    amounts,
    spread,
  }: { instrument: Instrument; flows: readonly Flow[]; amounts?: readonly number[]; spread: number },
  keyDays: readonly Day[],
): ExposureSum {
  const sum = new ExposureSum(today, keyDays);
  let curve: Curve | undefined;
  flows.forEach(({ day, dueDay, amount }, index) => {
    if (dueDay > today) sum.addFlow(day, amounts?.[index] ?? amount, (curve ??= curveOf(instrument.curveRole)), spread);
  });
  return sum;
}

/** One unit of an instrument, bought for settlement on the valuation date. */
export class Unit {
  readonly pricer: Pricer | undefined;
  private readonly market: MarketView;
  /** Those that a buyer receives. */
  readonly flows: readonly Flow[];

  constructor(
    view: () => MarketView,
    readonly instrument: Instrument,
    readonly mark: Calibration = { spread: 0 },
    readonly beta = 1,
  ) {
    const market = (this.market = view());
    this.flows = flowsForBuyer(instrument, market.today, view);
    this.pricer = instrument.lastDay > market.today ? instrument.model?.pricer(market, mark) : undefined;
  }

  get accrued(): number {
    const { market, instrument } = this;
    return instrument.lastDay > market.today ? (instrument.pricing?.accrued(market.today, () => market) ?? 0) : 0;
  }

  /** A swap's is its notional. */
  get face(): number {
    return this.instrument.pricing?.faceOn(this.market.today) ?? 1;
  }

  /** The clean price per 100, given what the unit is worth. */
  priceAt(value: number): number {
    return this.pricer?.price ?? (this.face === 0 ? 0 : (100 * (value - this.accrued)) / this.face);
  }

  /** The price at which it is shown and traded. */
  cleanPrice(value = this.exposure([this.market.today]).value): Decimal {
    return priceAsDecimal(this.priceAt(value));
  }

  exposure(keyDays: readonly Day[]): Exposure {
    const { market, instrument, flows, pricer } = this;
    const own = flowExposure(market, { instrument, flows, spread: this.mark.spread }, keyDays);
    if (pricer) own.add(new Repriced(pricer, market.today).exposure(keyDays), 1);
    return new ExposureSum(market.today, keyDays).add(own, 1, this.beta);
  }

  valueUnder(shift: Shift): number {
    const own = scaledShift(shift, this.beta);
    const curve = this.market.curveOf(this.instrument.curveRole).shifted(own);
    return presentValue(this.flows, curve, this.mark.spread) + (this.pricer?.valueUnder(own) ?? 0);
  }
}
