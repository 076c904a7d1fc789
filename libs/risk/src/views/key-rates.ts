import { z } from 'zod';
import { compareText } from '#basics';
import {
  addTenor,
  type Curve,
  type CurveQuotes,
  addMonths,
  fitCurve,
  nominalYears,
  shiftBetween,
  type Tenor,
  yearsBetween,
} from '#market';
import { surplusKeyRates } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { perUnitOf } from '../exposure.js';
import type { CurveRole } from '../market.js';
import { BASIS_POINTS, keyRateMeasures, zeroKeyRates } from '../measures.js';
import { assetProfile, liabilityProfile, type RateProfile } from '../profile.js';
import { eigenpairs } from '../statistics/covariance.js';
import { ratio, view } from './view.js';

const QUOTE_BUMP_PCT = 1e-3;

const keyRow = z.object({
  tenor: z.string(),
  assets: ratio.describe('Years'),
  liabilities: ratio,
  gap: ratio,
  dv01: z.number().describe("The surplus's"),
});

/** The par rate of a tenor, as a par point with annual coupons is quoted. */
function impliedParPct(curve: Curve, tenor: Tenor): number {
  const [end, years] = [addTenor(curve.date, tenor), nominalYears(tenor)];
  if (years <= 1) return (100 * (1 / curve.discount(end) - 1)) / yearsBetween(curve.date, end);
  let annuity = 0;
  for (let year = 1; year <= years; year++) annuity += curve.discount(addMonths(curve.date, 12 * year));
  return (100 * (1 - curve.discount(end))) / annuity;
}

function parQuotesOf(published: CurveQuotes, keyRates: readonly Tenor[]): CurveQuotes {
  if (published.kind === 'par') return published;
  const { date, extrapolation } = published;
  const curve = fitCurve({ ...published, extrapolation: undefined });
  // An extrapolation names the curve's own tenors, so those are the ones to quote.
  const points = (extrapolation ? published.points.map(({ tenor }) => tenor) : keyRates)
    .filter((tenor) => nominalYears(tenor) <= 1 || Number.isInteger(nominalYears(tenor)))
    .map((tenor) => ({ tenor, ratePct: impliedParPct(curve, tenor) }));
  return { kind: 'par', frequency: 1, date, points, extrapolation };
}

function byParQuote(valuation: Valuation, role: CurveRole, held: RateProfile, owed: RateProfile) {
  const { market, portfolio, keyRates } = valuation;
  const published = market.publication(role).quotes;
  const quotes = parQuotesOf(published, keyRates);
  const refitted = (moved: Tenor, byPct: number) => {
    const points = quotes.points.map(({ tenor, ratePct }) => ({
      tenor,
      ratePct: ratePct + (tenor === moved ? byPct : 0),
    }));
    return fitCurve({ ...quotes, points }).seenFrom(market.today);
  };
  const rows = quotes.points
    .toSorted((a, b) => nominalYears(a.tenor) - nominalYears(b.tenor))
    .map(({ tenor, ratePct }) => {
      const move = shiftBetween(refitted(tenor, -QUOTE_BUMP_PCT), refitted(tenor, QUOTE_BUMP_PCT));
      const shape = (years: number) => (100 * move(years)) / (2 * QUOTE_BUMP_PCT);
      return { ...keyRateMeasures(valuation.sheet, tenor, held.slopeAlong(shape), owed.slopeAlong(shape)), ratePct };
    });
  const source = published.kind === 'par' ? ('published' as const) : ('implied' as const);
  return { curve: portfolio.terms[role], quotes: source, keyRates: rows };
}

function contributions({ market, postings, keyDays, sheet }: Valuation) {
  return [...postings]
    .map(([instrument, posting]) => ({ instrument, ...posting.exposure(market, keyDays) }))
    .filter(({ value, dollarDuration }) => value !== 0 || dollarDuration !== 0)
    .map(({ instrument, value, dollarDuration, dollarKeyRates }) => ({
      instrument,
      value,
      durationContribution: perUnitOf(dollarDuration, sheet.assets.value),
      dv01: dollarDuration / BASIS_POINTS,
      keyRateDv01s: dollarKeyRates.map((slope) => slope / BASIS_POINTS),
    }))
    .sort((a, b) => Math.abs(b.dv01) - Math.abs(a.dv01) || compareText(a.instrument, b.instrument));
}

export const keyRatesView = view({
  summary: 'Key rates by zero rate and by par quote, contributions, and the convexity matrix',
  options: {
    parCurve: z.enum(['curve', 'liabilityCurve', 'swapCurve']).default('curve').describe('Whose par quotes are moved'),
  },
  figures: {
    byZeroRate: z.object({ keyRates: z.array(keyRow) }),
    byParQuote: z.object({
      curve: z.string(),
      quotes: z.enum(['published', 'implied']).describe('A curve of zero rates implies annual par quotes'),
      keyRates: z.array(keyRow.extend({ ratePct: z.number() })),
    }),
    contributions: z.array(
      z.object({
        instrument: z.string(),
        value: z.number(),
        durationContribution: ratio.describe("They sum to the assets' duration"),
        dv01: z.number(),
        keyRateDv01s: z.array(z.number()).describe('By zero rate, in the order of its keys'),
      }),
    ),
    convexityMatrix: z.array(z.array(ratio)).describe('By zero rate, in years squared. It sums to the convexity gap'),
    leastEigenvalue: ratio.describe('Below zero, some twist loses to second order'),
    worstDirection: z
      .object({ shiftsBp: z.array(z.number()), surplusChange: z.number() })
      .nullable()
      .describe('The shift of the zero key rates, 1 bp long, that loses most to first order'),
  },
  compute({ valuation }, { parCurve }) {
    const { sheet, keyRates, keyDays } = valuation;
    const [held, owed] = [assetProfile(valuation), liabilityProfile(valuation)];
    const parRows = byParQuote(valuation, parCurve, held, owed);
    const hessian = held.add(owed, -1).keyRateHessian(keyDays);
    const slopes = surplusKeyRates(sheet);
    const steepest = Math.hypot(...slopes);
    return {
      byZeroRate: { keyRates: zeroKeyRates(sheet, keyRates) },
      byParQuote: parRows,
      contributions: contributions(valuation),
      convexityMatrix: hessian.map((row) => row.map((entry) => perUnitOf(entry, sheet.assets.value))),
      leastEigenvalue: perUnitOf(eigenpairs(hessian).at(-1)!.value, sheet.assets.value),
      worstDirection:
        perUnitOf(1, steepest) === null
          ? null
          : { shiftsBp: slopes.map((slope) => slope / steepest), surplusChange: -steepest / BASIS_POINTS },
    };
  },
});
