import { Decimal, type DecimalText } from '#basics';
import { type Curve, type Day, NO_SHIFT, yearsBetween } from '#market';
import type { DatedAmount, Pricer, Pricing } from './instrument.js';

/** For what accrues no interest, and whose unit stands for a fixed face. */
export function flatPricing(face: DecimalText): Pricing {
  return {
    statedSpread: 0,
    faceOn: () => Number(face),
    accrued: () => 0,
    settlementAmount: (quantity, price) => quantity.times(face).times(price).div(100),
  };
}

/** A model's price per 100, to the places at which it is shown and traded. */
export function priceAsDecimal(price: number): Decimal {
  return new Decimal(price.toFixed(10));
}

export function discountAt(curve: Curve, spread: number, day: Day): number {
  return curve.discount(day) * Math.exp(-spread * yearsBetween(curve.date, day));
}

export function presentValue(flows: readonly DatedAmount[], curve: Curve, spread: number): number {
  return flows.reduce((sum, { day, amount }) => sum + amount * discountAt(curve, spread, day), 0);
}

/** Prices what flows gain by being projected again under a shift. As first projected, they are on the ladder. */
export function reprojecting(
  flowsOn: (projection: Curve) => readonly DatedAmount[],
  projection: Curve,
  discounting: Curve,
  spread: number,
): Pricer {
  const unshifted = flowsOn(projection);
  return {
    valueUnder(shift) {
      if (shift === NO_SHIFT) return 0;
      const curve = discounting.shifted(shift);
      return presentValue(flowsOn(projection.shifted(shift)), curve, spread) - presentValue(unshifted, curve, spread);
    },
  };
}
