import { z } from 'zod';
import { isRecord, listField, numberField, record, Refusal } from '#basics';
import { Curve } from './curve.js';
import { type Day, DAYS_A_YEAR } from './day.js';
import { PERCENT_HINT, ratePctField, tenorField } from './fields.js';
import { anniversaryClock } from './interpolate.js';
import { fitSmithWilson, smithWilsonDiscount } from './smith-wilson.js';
import { addTenor, MOST_TENOR_YEARS, type Tenor } from './tenor.js';

const MOST_LIQUID_DATES = 150;

const ufrPct = numberField(0, 20, PERCENT_HINT).describe('The ultimate forward rate, compounded annually');
const alphaField = numberField(0.01, 1, 'The speed of convergence is a fraction: write 0.11 for 11%.');

const smithWilsonSchema = record({
  method: z.literal('smith-wilson'),
  ufrPct,
  alpha: alphaField.optional(),
  lastLiquidPoint: tenorField.optional(),
});
const smoothingSchema = record({
  method: z.literal('solvency2-2027'),
  ufrPct,
  alpha: alphaField.default(0.11),
  firstSmoothingPoint: tenorField.prefault('20Y'),
  llfrPct: ratePctField.optional().describe('The last liquid forward rate, compounded continuously'),
  llfrWeights: listField(
    record({ tenor: tenorField, weight: numberField(0, 1, 'Weights sum to 1.') }),
    1,
    20,
  ).optional(),
});
export const extrapolationSchema = z.discriminatedUnion('method', [smithWilsonSchema, smoothingSchema], {
  error: ({ input }) => (isRecord(input) ? 'The method is "smith-wilson" or "solvency2-2027".' : undefined),
});
export type Extrapolation = z.output<typeof extrapolationSchema>;
export type Smoothing = z.output<typeof smoothingSchema>;

/** A published point, with the flows of the instrument that it quotes. */
export interface QuotedPoint {
  day: Day;
  flows: readonly { day: Day; amount: number }[];
}

function refusal(field: string, message: string): Refusal {
  return Refusal.at(`data.extrapolation${field}`, 'curve-not-fitted', message);
}

function curveOf(date: Day, logDiscount: (day: Day) => number): Curve {
  return new Curve([date, date + DAYS_A_YEAR], [0, 0], date, logDiscount);
}

function pillarAt(date: Day, tenor: Tenor, pillars: readonly Day[], field: string): Day {
  const day = addTenor(date, tenor);
  if (pillars.includes(day)) return day;
  throw refusal(field, `The curve has no point at ${tenor}. Publish one, or name a tenor that it has.`);
}

function smithWilson(market: Curve, points: readonly QuotedPoint[], terms: z.output<typeof smithWilsonSchema>): Curve {
  const [{ date }, pillars] = [market, points.map(({ day }) => day)];
  const last = terms.lastLiquidPoint ? pillarAt(date, terms.lastLiquidPoint, pillars, '.lastLiquidPoint') : Infinity;
  const liquid = points.filter(({ day }) => day <= last);
  if (new Set(liquid.flatMap(({ flows }) => flows.map(({ day }) => day))).size > MOST_LIQUID_DATES) {
    throw refusal(
      '',
      `Smith-Wilson takes at most ${MOST_LIQUID_DATES} payment dates. Give an earlier lastLiquidPoint.`,
    );
  }
  const yearsTo = anniversaryClock(date);
  const instruments = liquid.map(({ flows }) => ({
    price: flows.reduce((sum, { day, amount }) => sum + amount * market.discount(day), 0),
    flows: flows.map(({ day, amount }) => ({ years: yearsTo(day), amount })),
  }));
  const discount = smithWilsonDiscount(fitSmithWilson(instruments, Math.log1p(terms.ufrPct / 100), terms.alpha));
  for (let years = 0; years <= 2 * MOST_TENOR_YEARS; years += 0.25) {
    if (discount(years) > 0) continue;
    throw refusal(
      '.alpha',
      `Smith-Wilson gives a discount factor that is not positive at ${years} years. Raise alpha.`,
    );
  }
  return curveOf(date, (day) => Math.log(discount(yearsTo(day))));
}

/** The weighted forwards: into the first smoothing point from the point before it, and from it to each later tenor. */
export function lastLiquidForward(market: Curve, pillars: readonly Day[], terms: Smoothing): number {
  const { firstSmoothingPoint, llfrWeights = [{ tenor: firstSmoothingPoint, weight: 1 }] } = terms;
  const [{ date }, yearsTo] = [market, anniversaryClock(market.date)];
  const first = pillarAt(date, firstSmoothingPoint, pillars, '.firstSmoothingPoint');
  const total = llfrWeights.reduce((sum, { weight }) => sum + weight, 0);
  if (Math.abs(total - 1) > 1e-6) throw refusal('.llfrWeights', `The weights sum to ${total}, and must sum to 1.`);
  return llfrWeights.reduce((sum, { tenor, weight }, index) => {
    const field = `.llfrWeights[${index}].tenor`;
    const to = pillarAt(date, tenor, pillars, field);
    if (to < first) throw refusal(field, `${tenor} is before the first smoothing point, ${firstSmoothingPoint}.`);
    const from = to > first ? first : Math.max(date, ...pillars.filter((day) => day < first));
    return sum + (weight * Math.log(market.growth(from, to))) / (yearsTo(to) - yearsTo(from));
  }, 0);
}

/** The market's curve to the first smoothing point. After it, forwards fade from the last liquid one to the ultimate. */
export function smoothed(market: Curve, { firstSmoothingPoint, ufrPct, alpha }: Smoothing, lastForward: number): Curve {
  const [first, yearsTo] = [addTenor(market.date, firstSmoothingPoint), anniversaryClock(market.date)];
  const [ultimate, logAtFirst, firstYears] = [
    Math.log1p(ufrPct / 100),
    Math.log(market.discount(first)),
    yearsTo(first),
  ];
  return curveOf(market.date, (day) => {
    if (day <= first) return Math.log(market.discount(day));
    const past = yearsTo(day) - firstYears;
    return logAtFirst - ultimate * past + ((lastForward - ultimate) * Math.expm1(-alpha * past)) / alpha;
  });
}

export function extrapolated(market: Curve, points: readonly QuotedPoint[], terms: Extrapolation): Curve {
  if (terms.method === 'smith-wilson') return smithWilson(market, points, terms);
  const implied = lastLiquidForward(
    market,
    points.map(({ day }) => day),
    terms,
  );
  return smoothed(market, terms, terms.llfrPct === undefined ? implied : terms.llfrPct / 100);
}
