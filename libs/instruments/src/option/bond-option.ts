import { z } from 'zod';
import { idField, priceField, record, Refusal, shown } from '#basics';
import { dayField, dayText } from '#market';
import { BondForward } from '../bond/forward.js';
import { volPctField } from '../fields.js';
import type { MarketView } from '../instrument.js';
import { black } from '../maths/normal.js';
import { needsVolatility, OptionContract, optionFields, type Optionlet } from './option.js';

export const bondOptionTermsSchema = record({
  kind: z.literal('bondOption'),
  ...optionFields,
  underlying: idField,
  right: z.enum(['call', 'put']),
  strike: priceField,
  expiry: dayField,
  volPct: volPctField.optional(),
}).check(needsVolatility('volPct'));

/** A European option on a bond, by Black's formula on its forward clean price. */
export class BondOption extends OptionContract {
  readonly curveRole = 'curve';
  readonly underlyings;

  constructor(private readonly terms: z.output<typeof bondOptionTermsSchema>) {
    super(terms, 'volPct', terms.expiry);
    this.underlyings = [{ instrument: terms.underlying, term: 'underlying' }];
  }

  protected optionlets(market: MarketView): Optionlet[] {
    const { instrument, underlying, right, strike, expiry } = this.terms;
    const bond = market.underlying(underlying);
    const end = bond.instrument.lastDay;
    if (end <= expiry) {
      const message = `${shown(instrument)} is an option on ${shown(underlying)}, which ends on ${dayText(end)}, by its expiry. Book its close-out.`;
      throw new Refusal('invalid', 'underlying-ended', message);
    }
    const [forward, sign] = [new BondForward(bond, expiry, market), right === 'call' ? 1 : -1];
    const value: Optionlet['value'] = (curve, deviation) =>
      curve.discount(expiry) * black(sign, forward.cleanPrice(curve), Number(strike) / 100, deviation);
    return [{ expiry, end, value }];
  }
}
