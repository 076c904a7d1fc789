import { z } from 'zod';
import { type Decimal, record, roundToMinorUnit, ZERO } from '#basics';
import { type Curve, type Day, frequencyField, type Period, spreadBpField } from '#market';
import { maturesAfter } from '../fields.js';
import {
  type Calibration,
  FLOATING_INDICES,
  type MarketView,
  type Model,
  type Position,
  type Pricer,
  type Projection,
  type Redemption,
} from '../instrument.js';
import { reprojecting } from '../pricing.js';
import { FloatingLeg, floatingPeriods } from '../swap/floating-leg.js';
import { Debt, debtFields } from './debt.js';

export const floaterTermsSchema = record({
  kind: z.literal('floatingRateNote'),
  ...debtFields,
  floating: z.enum(FLOATING_INDICES),
  marginBp: spreadBpField.default(0).describe('Paid on top of the index'),
  frequency: frequencyField.default(4).describe('For an overnight index. A term index pays at its own tenor'),
}).check(maturesAfter('start'));
type FloaterTerms = z.output<typeof floaterTermsSchema>;

/** A note that pays an index and a margin. Coupons are projected on the swap curve, and discounted as a bond's are. */
export class FloatingRateNote extends Debt implements Model {
  override readonly isFloating = true;
  readonly projectsOnSwapCurve = true;
  readonly model = this;

  constructor(
    private readonly terms: FloaterTerms,
    redemption?: Redemption,
  ) {
    const bullet = (period: Period) => ({
      ...period,
      balance: 1,
      interest: NaN,
      principal: Number(period.end === terms.maturity),
    });
    super(terms, floatingPeriods(terms, terms.start).map(bullet), redemption);
  }

  override project(after: Day, market: () => MarketView): Projection {
    if (after >= this.lastDay) return { flows: [], standInDays: [] };
    const leg = new FloatingLeg(this.terms, market());
    const instalments = this.instalments
      .filter(({ start, end }) => end > after && start < this.lastDay)
      .map((period) => ({ ...period, interest: this.interest(leg, period, period.end) }));
    return { flows: this.flowsAfter(after, instalments, market), standInDays: leg.standInDays };
  }

  pricer(market: MarketView, { spread }: Calibration): Pricer {
    const flowsOn = (curve: Curve) => this.project(market.today, () => ({ ...market, curve })).flows;
    return reprojecting(flowsOn, market.curve, market.curveOf('curve'), spread);
  }

  /** Accrued interest depends on fixings that may come later than the trade, so `cash` pays for it. */
  override settlementAmount(quantity: Decimal, cleanPrice: Decimal): Decimal {
    return quantity.times(cleanPrice).div(100);
  }

  cash({ settlements }: Position, market: MarketView): Decimal {
    return [...settlements].reduce(
      (cash, [day, quantity]) =>
        cash.minus(roundToMinorUnit(quantity.times(this.accrued(day, () => market)), this.terms.currency)),
      ZERO,
    );
  }

  protected earned(period: Period, day: Day, market: () => MarketView): number {
    return this.interest(new FloatingLeg(this.terms, market()), period, day);
  }

  private interest(leg: FloatingLeg, period: Period, day: Day): number {
    const run = { ...period, end: day };
    const index =
      this.terms.floating === 'overnight'
        ? leg.interest(run)
        : (leg.interest(period) * leg.years(run)) / leg.years(period);
    return index + (this.terms.marginBp / 10_000) * leg.years(run);
  }
}
