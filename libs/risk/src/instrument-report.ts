import { z } from 'zod';
import { didYouMean, Refusal, shown } from '#basics';
import { termsAsData } from '#instruments';
import { dayText } from '#market';
import { instrumentIn, type Ledger } from '#portfolio';
import { Market } from './market.js';
import { measuresOf } from './risk-report.js';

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
  const [instrument, { spread }] = [market.instrument(id), market.mark(id)];
  const exposure = market.unitExposure(instrument, spread, [market.today]);
  const accrued = instrument.lastDay > market.today ? (instrument.pricing?.accrued(market.today) ?? 0) : 0;
  // A swap is worth about nothing, so its sensitivities are put over its notional.
  const { duration, convexity } = measuresOf(instrument.pricing ? exposure : { ...exposure, value: 1 });
  return {
    terms: termsAsData(terms),
    curve,
    date: dayText(market.today),
    position: ledger.position,
    price: 100 * (exposure.value - accrued),
    accrued: 100 * accrued,
    spreadBp: spread * 10_000,
    duration,
    convexity,
  };
}
