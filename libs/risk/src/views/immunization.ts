import { z } from 'zod';
import { Refusal, shown } from '#basics';
import { parallelShift } from '#market';
import { surplusKeyRates, surplusOf } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { perUnitOf } from '../exposure.js';
import { BASIS_POINTS } from '../measures.js';
import { type RateProfile, surplusProfile } from '../profile.js';
import { revalue } from '../revaluation.js';
import { eigenpairs } from '../statistics/covariance.js';
import { numberOption, view } from './view.js';

// For each unit of assets. What is nearer to zero than this is the rounding of lots and of sums.
const NOISE = 1e-6;
const SHIFTS_BP = Array.from({ length: 53 }, (_none, step) => 25 * step - 300);

const verdictSchema = z.object({
  condition: z.enum(['redington-surplus', 'redington-funding-ratio', 'key-rate', 'shiu']),
  holds: z.boolean(),
  reason: z.string(),
});
type Verdict = z.output<typeof verdictSchema>;

/** One part of a condition, with what to say either way. */
type Check = [holds: boolean, ifSo: string, ifNot: string];

const rounded = (value: number): string => String(Number(value.toPrecision(4)));

function verdict(condition: Verdict['condition'], ...checks: Check[]): Verdict {
  const faults = checks.flatMap(([holds, , ifNot]) => (holds ? [] : [ifNot]));
  const holds = faults.length === 0;
  return { condition, holds, reason: (holds ? checks.map(([, ifSo]) => ifSo) : faults).join(' ') };
}

function matched(what: string, gap: number, tolerance: number): Check {
  const figure = `${what} is ${rounded(gap)} years`;
  const loses = `The book loses when rates ${gap > 0 ? 'rise' : 'fall'}${what.includes('key') ? ' there' : ''}.`;
  return [
    Math.abs(gap) <= tolerance + NOISE,
    `${figure}, within ${tolerance}.`,
    `${figure}, beyond ${tolerance}. ${loses}`,
  ];
}

function convex(what: string, gap: number): Check {
  const figure = `${what} is ${rounded(gap)}`;
  return [gap >= -NOISE, `${figure}, which is not negative.`, `${figure}: the liabilities are the more convex.`];
}

function forFundingRatio({ sheet: { assets, liabilities } }: Valuation, tolerance: number): Check[] {
  if (perUnitOf(1, liabilities.value) === null || liabilities.value < 0) {
    return [[false, '', 'The liabilities have no positive value, so there is no funding ratio.']];
  }
  const excess = (measure: 'dollarDuration' | 'dollarConvexity') =>
    assets[measure] / assets.value - liabilities[measure] / liabilities.value;
  return [
    matched("The assets' duration less the liabilities'", excess('dollarDuration'), tolerance),
    convex("The assets' convexity less the liabilities'", excess('dollarConvexity')),
  ];
}

function forKeyRates(valuation: Valuation, profile: RateProfile, tolerance: number): Check[] {
  const { value } = valuation.sheet.assets;
  const gaps = surplusKeyRates(valuation.sheet).map((slope) => slope / value);
  const widest = gaps.reduce((best, gap, key) => (Math.abs(gap) > Math.abs(gaps[best]!) ? key : best), 0);
  const least = eigenpairs(profile.keyRateHessian(valuation.keyDays)).at(-1)!.value / value;
  return [
    matched(`The widest key-rate gap, at ${valuation.keyRates[widest]!},`, gaps[widest]!, tolerance),
    [
      least >= -NOISE,
      'The key-rate convexity matrix is positive semidefinite.',
      `The key-rate convexity matrix has an eigenvalue of ${rounded(least)}, so some twist loses to second order.`,
    ],
  ];
}

function shiuOf(valuation: Valuation, profile: RateProfile, tolerance: number) {
  const { assets } = valuation.sheet;
  const terms = profile.shiuTerms();
  const sums = profile.shiuSums(terms).map((sum, index) => ({ years: terms[index]!, sum: sum / assets.value }));
  const least = sums.reduce((a, b) => (b.sum < a.sum ? b : a));
  const most = sums.reduce((a, b) => (b.sum > a.sum ? b : a));
  // The sums start from the duration gap, so what is tolerated of that is not held against them.
  const gap = sums[0]!.sum;
  const areAbove = least.sum >= Math.min(gap, 0) - NOISE;
  const areBelow = !areAbove && most.sum <= Math.max(gap, 0) + NOISE && Math.abs(gap) <= tolerance;

  const changes = SHIFTS_BP.map((shiftBp) => ({
    shiftBp,
    surplusChange: revalue(valuation, parallelShift(shiftBp)).surplus - surplusOf(valuation.sheet),
  }));
  const fromGap = (shiftBp: number) => (-gap * assets.value * shiftBp) / BASIS_POINTS;
  const allowed = (shiftBp: number) => assets.value * (NOISE + (tolerance * Math.abs(shiftBp)) / BASIS_POINTS);
  const beyond = changes.find(({ shiftBp, surplusChange }) => -surplusChange > allowed(shiftBp));
  const everyShiftLoses =
    areBelow && changes.every(({ shiftBp, surplusChange }) => shiftBp === 0 || surplusChange < fromGap(shiftBp));
  const checks: Check[] = [
    matched('The duration gap', gap, tolerance),
    [
      areAbove,
      "No sum of Shiu's is below zero, the duration gap aside.",
      everyShiftLoses
        ? "No sum of Shiu's is above zero, so every parallel shift loses, the duration gap aside."
        : `Shiu's sum falls to ${rounded(least.sum)} years at a term of ${rounded(least.years)} years.`,
    ],
    // The theorem is about fixed flows and no gap at all, so its promise is checked as well.
    [
      !beyond,
      'By revaluation, no shift from -300 to +1000 bp loses more than the tolerated gap would.',
      `By revaluation, a shift of ${beyond?.shiftBp ?? 0} bp loses more than the tolerated gap would.`,
    ],
  ];
  const worstShift = changes.reduce((a, b) => (b.surplusChange < a.surplusChange ? b : a));
  return { checks, figures: { least, most, everyShiftLoses, worstShift } };
}

const sumSchema = z.object({ years: z.number(), sum: z.number().describe('For each unit of assets, in years') });

export const immunizationView = view({
  summary: 'A verdict on each immunization condition, with its reason',
  options: {
    toleranceYears: numberOption(0, 10).default(0.1).describe('The widest gap that counts as matched. By default 0.1'),
  },
  figures: {
    toleranceYears: z.number(),
    verdicts: z.array(verdictSchema),
    shiu: z.object({
      least: sumSchema,
      most: sumSchema,
      everyShiftLoses: z.boolean().describe('Beyond what the remaining duration gap gains or loses'),
      worstShift: z.object({ shiftBp: z.number(), surplusChange: z.number() }).describe('From -300 to +1000 bp'),
    }),
  },
  compute({ valuation }, { toleranceYears }) {
    const { assets, liabilities } = valuation.sheet;
    if (assets.value < 0 || perUnitOf(1, assets.value) === null) {
      throw new Refusal(
        'invalid',
        'no-assets',
        `The assets of ${shown(valuation.heading.portfolio)} have no positive value, so no gap can be measured.`,
      );
    }
    const profile = surplusProfile(valuation);
    const shiu = shiuOf(valuation, profile, toleranceYears);
    const duration = matched(
      'The duration gap',
      (assets.dollarDuration - liabilities.dollarDuration) / assets.value,
      toleranceYears,
    );
    const convexity = convex(
      'The convexity gap',
      (assets.dollarConvexity - liabilities.dollarConvexity) / assets.value,
    );
    const covered: Check = [
      liabilities.value <= assets.value * (1 + 1e-12),
      'The assets cover the liabilities.',
      'The assets are worth less than the liabilities.',
    ];
    const message =
      'Matching duration has put the surplus at a maximum: it falls whether rates rise or fall. ' +
      "Spread the assets' flows more widely than the liabilities'.";
    return {
      toleranceYears,
      verdicts: [
        verdict('redington-surplus', duration, convexity, covered),
        verdict('redington-funding-ratio', ...forFundingRatio(valuation, toleranceYears)),
        verdict('key-rate', ...forKeyRates(valuation, profile, toleranceYears)),
        verdict('shiu', ...shiu.checks),
      ],
      shiu: shiu.figures,
      warnings: duration[0] && !convexity[0] ? [{ code: 'surplus-at-maximum', message }] : [],
    };
  },
});
