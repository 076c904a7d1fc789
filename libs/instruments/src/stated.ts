import { z } from 'zod';
import { across, numberField, record, Refusal, shown } from '#basics';
import { DAYS_A_YEAR } from '#market';
import { labelFields, namingFields } from './fields.js';
import type { Calibration, Instrument, MarketView, Model, Pricer, Pricing, Projection } from './instrument.js';
import { flatPricing } from './pricing.js';

const durationField = numberField(-100, 100, 'It is in years.');
const yearlyVolField = numberField(0.1, 200, 'It is in percent a year: write 16 for 16%.');

export const equityTermsSchema = record({
  kind: z.literal('equity'),
  ...namingFields,
  duration: durationField.optional(),
  leibowitz: record({
    beta: numberField(-10, 10, "It is the share's beta to the stock market."),
    correlation: numberField(-1, 1, 'It is between the returns of stocks and of bonds.'),
    stockVolPct: yearlyVolField,
    bondVolPct: yearlyVolField,
    bondDuration: durationField,
  }).optional(),
  ...labelFields,
}).check(
  across(({ duration, leibowitz }, fault) => {
    if ((duration === undefined) === (leibowitz === undefined))
      fault(['duration'], 'Give one of duration and leibowitz.');
  }),
);

export const otherAssetTermsSchema = record({
  kind: z.literal('otherAsset'),
  ...namingFields,
  duration: durationField.default(0),
  ...labelFields,
});

type StatedTerms = z.output<typeof equityTermsSchema> | z.output<typeof otherAssetTermsSchema>;

function durationOf(terms: StatedTerms): number {
  if (terms.kind === 'otherAsset' || !terms.leibowitz) return terms.duration!;
  const { beta, correlation, stockVolPct, bondVolPct, bondDuration } = terms.leibowitz;
  return beta * correlation * (stockVolPct / bondVolPct) * bondDuration;
}

/**
 * An asset with no flows to discount: it is worth its last price, and has a duration by assumption. One unit of an
 * equity is a share, priced by the share. One unit of another asset is 1 of stated value, priced per 100.
 */
export class StatedAsset implements Instrument, Model {
  readonly lastDay = Infinity;
  readonly curveRole = 'curve';
  readonly isFloating = false;
  readonly mayBeShort = false;
  readonly model = this;
  readonly pricing: Pricing;

  constructor(private readonly terms: StatedTerms) {
    this.pricing = flatPricing(terms.kind === 'equity' ? '100' : '1');
  }

  project(): Projection {
    return { flows: [], standInDays: [] };
  }

  implied(_market: MarketView, price: number): number {
    return price;
  }

  pricer({ today }: MarketView, { quote }: Calibration): Pricer {
    if (!quote && this.terms.kind === 'equity') {
      throw new Refusal(
        'invalid',
        'no-price',
        `${shown(this.terms.instrument)} has no price. A price.quoted event gives one.`,
      );
    }
    const value = (this.pricing.faceOn(today) * Number(quote?.price ?? 100)) / 100;
    const duration = durationOf(this.terms);
    const years = Math.abs(duration);
    // It follows the zero rate whose term is its duration, in a straight line: no convexity is claimed for it.
    const presentValues = [{ day: today + years * DAYS_A_YEAR, amount: Math.sign(duration) * value }];
    return {
      valueUnder: (shift) => (years === 0 ? value : value * Math.max(0, 1 - duration * shift(years))),
      closedForm: () => ({ value, presentValues, dollarConvexity: 0 }),
    };
  }
}
