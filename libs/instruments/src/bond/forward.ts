import { type Curve, type Day, yearsBetween } from '#market';
import { type DatedAmount, flowsForBuyer, type MarketView, type Underlying } from '../instrument.js';

/** A bond bought today for delivery on a later day, and financed on the curve until then. Figures are per 1 of face. */
export class BondForward {
  private readonly flows: DatedAmount[];
  private readonly accrued: number;

  constructor(
    { instrument, spread }: Underlying,
    private readonly delivery: Day,
    market: MarketView,
  ) {
    this.accrued = instrument.pricing!.accrued(delivery, () => market);
    // The seller pays for every flow at the bond's spread, and keeps the coupons that come before delivery.
    this.flows = flowsForBuyer(instrument, market.today, () => market).map(({ day, amount, exDay }) => ({
      day,
      amount: amount * (Math.exp(-spread * yearsBetween(market.today, day)) - Number(exDay <= delivery)),
    }));
  }

  /** Each flow's part in the dirty forward price. */
  parts(curve: Curve): DatedAmount[] {
    return this.flows.map(({ day, amount }) => ({ day, amount: amount * curve.growth(day, this.delivery) }));
  }

  cleanPrice(curve: Curve): number {
    return this.parts(curve).reduce((sum, { amount }) => sum + amount, -this.accrued);
  }
}
