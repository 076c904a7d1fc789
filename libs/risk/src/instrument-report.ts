import { z } from 'zod';
import { didYouMean, Refusal, shown } from '#basics';
import { termsAsData } from '#instruments';
import { dayText } from '#market';
import { instrumentIn, type Ledger } from '#portfolio';
import { Market } from './market.js';
import { measuresOf } from './measures.js';

export const instrumentReportSchema = z.object({
  terms: z.looseObject({ instrument: z.string(), kind: z.string() }).describe('With the defaults filled in'),
  curve: z.string(),
  date: z.iso.date(),
  position: z.int(),
  price: z.number().describe("Clean, per 100 of face. For a swap, the fixed receiver's value per 100 of notional"),
  accrued: z.number(),
  spreadBp: z.number(),
  duration: z.number().nullable().describe('For a swap, per unit of notional'),
  convexity: z.number().nullable(),
  basket: z.array(z.object({ instrument: z.string(), factor: z.number() })).optional(),
  cheapest: z.string().optional().describe("The id of a future's cheapest bond to deliver"),
  basis: z.number().optional().describe("A future's price less that bond's forward price over its factor"),
  volBp: z.number().optional().describe('The volatility at which an option is valued'),
  volPct: z.number().optional(),
});
export type InstrumentReport = z.output<typeof instrumentReportSchema>;

function curveFor(ledger: Ledger, currency: string, named: string | undefined): string {
  const inCurrency = [...ledger.curves]
    .filter(([, curve]) => curve.currency === currency && curve.publications.length > 0)
    .map(([name]) => name);
  if (named === undefined) {
    if (inCurrency.length === 1) return inCurrency[0]!;
    const message = `${inCurrency.length} curves are published in ${currency}. Name one with the curve parameter.`;
    throw new Refusal('invalid', 'no-curve', message);
  }
  const known = ledger.curves.get(named);
  if (!known) {
    throw new Refusal(
      'not-found',
      'unknown-curve',
      `There is no curve ${shown(named)}.${didYouMean(named, inCurrency)}`,
    );
  }
  if (known.currency === currency) return named;
  throw new Refusal('invalid', 'currency-mismatch', `Curve ${shown(named)} is in ${known.currency}, not ${currency}.`);
}

/** One unit of an instrument, bought on a curve's latest date. */
export function instrumentReport(ledger: Ledger, id: string, curveName?: string, asOf = Infinity): InstrumentReport {
  const { terms } = instrumentIn(ledger, id);
  const curve = curveFor(ledger, terms.currency, curveName);
  const market = new Market(ledger, { currency: terms.currency, curve, liabilityCurve: curve, swapCurve: curve }, asOf);
  const { contract, lastDay, pricing } = market.instrument(id);
  if (contract && lastDay <= market.today) {
    throw new Refusal(
      'invalid',
      'instrument-ended',
      `${shown(id)} expired on ${dayText(lastDay)}. Ask as of an earlier date.`,
    );
  }
  const unit = market.unit(id);
  const exposure = unit.exposure([market.today]);
  const [price, { face }] = [unit.priceAt(exposure.value), unit];
  // A swap or a future is worth about nothing, so its sensitivities are put over its notional or its price.
  const worth = unit.pricer?.price === undefined ? exposure.value : (face * price) / 100;
  const { duration, convexity } = measuresOf({ ...exposure, value: pricing ? worth : 1 });
  return {
    terms: termsAsData(terms),
    curve,
    date: dayText(market.today),
    position: ledger.position,
    price,
    accrued: face === 0 ? 0 : (100 * unit.accrued) / face,
    spreadBp: unit.mark.spread * 10_000,
    duration,
    convexity,
    ...unit.pricer?.details,
  };
}
