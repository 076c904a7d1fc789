import { type Curve, NO_SHIFT, yearsBetween } from '#market';
import { flatRateFor } from './flat-rate.js';
import { type Flow, flowsForBuyer, type Instrument, type MarketView } from './instrument.js';
import { rootNear } from './maths/root.js';
import { presentValue } from './pricing.js';

/** The continuously compounded spread over a curve at which flows are worth a value. NaN if there is none. */
export function spreadFor(flows: readonly Flow[], curve: Curve, value: number): number {
  const discounted = flows.map(({ day, amount }) => ({
    time: yearsBetween(curve.date, day),
    amount: amount * curve.discount(day),
  }));
  return flatRateFor(discounted, value);
}

const [FIRST_SPREAD_STEP, SPREAD_REACH] = [0.005, 20];

/** The spread at which an instrument has a clean price, with its options counted. NaN if there is none. */
export function spreadAtPrice(instrument: Instrument, market: MarketView, price: number): number {
  const { pricing, model, curveRole } = instrument;
  const [{ today }, curve] = [market, market.curveOf(curveRole)];
  const dirty = (pricing!.faceOn(today) * price) / 100 + pricing!.accrued(today, () => market);
  const flows = flowsForBuyer(instrument, today, () => market);
  const straight = spreadFor(flows, curve, dirty);
  if (!model) return straight;
  const excess = (spread: number) =>
    Math.log((presentValue(flows, curve, spread) + model.pricer(market, { spread }).valueUnder(NO_SHIFT)) / dirty);
  if (Math.abs(excess(straight)) < 1e-13) return straight;
  return rootNear(excess, Number.isNaN(straight) ? 0 : straight, FIRST_SPREAD_STEP, SPREAD_REACH);
}
