import { z } from 'zod';
import { record } from '#basics';
import { dayField, ratePctField } from '#market';
import { maturesAfter, volBpField } from '../fields.js';
import { bachelier } from '../maths/normal.js';
import { presentValue } from '../pricing.js';
import { fixedLeg } from '../swap/swap.js';
import { fixedLegFields } from '../swap/terms.js';
import { needsVolatility, OptionContract, optionFields, type Optionlet } from './option.js';

export const swaptionTermsSchema = record({
  kind: z.literal('swaption'),
  ...optionFields,
  right: z.enum(['payer', 'receiver']).describe('Of the fixed rate'),
  strikePct: ratePctField,
  expiry: dayField.describe('The swap starts on this day'),
  maturity: dayField.describe("The swap's"),
  ...fixedLegFields,
  volBp: volBpField.optional(),
}).check(maturesAfter('expiry'), needsVolatility('volBp'));

/** A European option on a swap, with a normally distributed swap rate. It pays the swap's value at expiry. */
export class Swaption extends OptionContract {
  readonly curveRole = 'swapCurve';

  constructor(private readonly terms: z.output<typeof swaptionTermsSchema>) {
    super(terms, 'volBp', terms.expiry);
  }

  protected optionlets(): Optionlet[] {
    const { right, strikePct, expiry, maturity } = this.terms;
    const accruals = fixedLeg({ ...this.terms, start: expiry }, 100, expiry);
    const value: Optionlet['value'] = (curve, deviation) => {
      const annuity = presentValue(accruals, curve, 0);
      const rate = (curve.discount(expiry) - curve.discount(maturity)) / annuity;
      return annuity * bachelier(right === 'payer' ? 1 : -1, rate, strikePct / 100, deviation);
    };
    return [{ expiry, end: maturity, value }];
  }
}
