import { z } from 'zod';
import { dayText } from '#market';
import { BASIS_POINTS } from '../measures.js';
import { dailyChanges } from '../scenarios/history.js';
import { LOSS_METHODS, LossModel } from './loss-models.js';
import { refuseEmptyTail, lossFigures, lossOptions } from './loss-options.js';
import { componentWarnings, historyWarnings, jumpWarnings, keyRateWarnings } from './loss-warnings.js';
import { numberOption, ratio, view } from './view.js';

const WORST_DAYS_SHOWN = 10;

export const valueAtRiskView = view({
  summary: "The surplus's value at risk and expected shortfall",
  options: {
    method: z
      .enum(LOSS_METHODS)
      .optional()
      .describe(`One of ${LOSS_METHODS.join(', ')}. By default all`),
    ...lossOptions,
    horizonDays: numberOption(1, 260, 'whole number').default(1).describe('Trading days. By default 1'),
    paths: numberOption(100, 100_000, 'whole number').default(5_000).describe("Monte Carlo's. By default 5000"),
    seed: numberOption(0, 2 ** 32 - 1, 'whole number')
      .default(1)
      .describe("Monte Carlo's. By default 1"),
  },
  figures: {
    ...lossFigures,
    horizonDays: z.int(),
    methods: z.array(
      z.object({
        method: z.enum(LOSS_METHODS),
        valueAtRisk: z.number().describe('A loss is positive'),
        expectedShortfall: z.number(),
        paths: z.int().optional(),
        seed: z.int().optional(),
      }),
    ),
    components: z.array(
      z.object({
        deviationBp: z.number().describe('For one day'),
        variancePct: ratio.describe("Its share of the key rates' variance"),
        dv01: z.number().describe('The surplus lost to 1 bp of it'),
        loadings: z.array(z.object({ tenor: z.string(), loading: z.number() })),
      }),
    ),
    worstDays: z.array(z.object({ date: z.iso.date(), loss: z.number() })),
  },
  compute({ valuation }, { method: asked, confidencePct, window, ...terms }) {
    const methods = asked ? [asked] : LOSS_METHODS;
    if (methods.includes('historical')) refuseEmptyTail('window', window, confidencePct);
    if (methods.includes('monte-carlo')) refuseEmptyTail('paths', terms.paths, confidencePct);
    const [changes, model] = [dailyChanges(valuation, window), new LossModel(valuation)];
    const factors = model.factors(changes);
    const variance = factors.reduce((sum, { deviation }) => sum + deviation ** 2, 0);
    return {
      confidencePct,
      horizonDays: terms.horizonDays,
      window,
      from: dayText(changes[0]!.from),
      to: dayText(changes.at(-1)!.to),
      methods: methods.map((method) => ({
        method,
        ...model.tail(method, changes, { ...terms, confidence: confidencePct / 100 }),
        ...(method === 'monte-carlo' && { paths: terms.paths, seed: terms.seed }),
      })),
      components: factors.slice(0, terms.components).map(({ deviation, exposure, loadings }) => ({
        deviationBp: deviation * BASIS_POINTS,
        variancePct: variance === 0 ? null : (100 * deviation ** 2) / variance,
        dv01: exposure / BASIS_POINTS,
        loadings: valuation.keyRates.map((tenor, key) => ({ tenor, loading: loadings[key]! })),
      })),
      worstDays: (methods.includes('historical') ? changes : [])
        .map((change) => ({ date: dayText(change.to), loss: model.lossOn(change) }))
        .sort((a, b) => b.loss - a.loss)
        .slice(0, WORST_DAYS_SHOWN),
      warnings: [
        ...historyWarnings(valuation, changes.at(-1)!),
        ...jumpWarnings(valuation, changes),
        ...keyRateWarnings(valuation, methods),
        ...(methods.includes('principal-components') ? componentWarnings(factors, terms.components) : []),
      ],
    };
  },
});
