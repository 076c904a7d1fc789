import { z } from 'zod';
import { record } from '#basics';
import { type Day, dayField, ratePctField } from '#market';
import { maturesAfter, volBpField } from '../fields.js';
import { type MarketView, payment, type Projection } from '../instrument.js';
import { bachelier } from '../maths/normal.js';
import { FloatingLeg } from '../swap/floating-leg.js';
import { needsVolatility, OptionContract, optionFields, type Optionlet } from './option.js';

export const capTermsSchema = record({
  kind: z.enum(['cap', 'floor']),
  ...optionFields,
  strikePct: ratePctField,
  start: dayField,
  maturity: dayField,
  floating: z.enum(['3M', '6M']).default('3M'),
  volBp: volBpField.optional(),
}).check(maturesAfter('start'), needsVolatility('volBp'));

/** A cap or a floor: an option on each period's rate, which is normally distributed until it is fixed. */
export class CapFloor extends OptionContract {
  readonly curveRole = 'swapCurve';
  private readonly sign: number;

  constructor(private readonly terms: z.output<typeof capTermsSchema>) {
    super(terms, 'volBp', terms.maturity);
    this.sign = terms.kind === 'cap' ? 1 : -1;
  }

  override project(after: Day, market: () => MarketView): Projection {
    const leg = new FloatingLeg({ ...this.terms, frequency: 1 }, market());
    const flows = leg
      .periodsAfter(after)
      .filter((period) => leg.isFixed(period))
      .map((period) => {
        const excess = leg.interest(period) - (this.terms.strikePct / 100) * leg.years(period);
        return payment('floating', period.end, this.face * Math.max(0, this.sign * excess));
      });
    return { flows, standInDays: leg.standInDays };
  }

  protected optionlets(market: MarketView): Optionlet[] {
    const leg = new FloatingLeg({ ...this.terms, frequency: 1 }, market);
    return leg
      .periodsAfter(market.today)
      .filter((period) => !leg.isFixed(period))
      .map((period) => {
        const [{ start, end }, years] = [period, leg.years(period)];
        const value: Optionlet['value'] = (curve, deviation) => {
          const rate = (curve.growth(start, end) - 1) / years;
          return curve.discount(end) * years * bachelier(this.sign, rate, this.terms.strikePct / 100, deviation);
        };
        return { expiry: start, end, value };
      });
  }
}
