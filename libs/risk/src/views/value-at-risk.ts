import { z } from 'zod';
import { Refusal } from '#basics';
import { dayField, dayText } from '#market';
import { BASIS_POINTS } from '../measures.js';
import { dailyChanges } from '../scenarios/history.js';
import { exceptionTest, tailSize } from '../statistics/tail.js';
import { LOSS_METHODS, LossModel } from './loss-models.js';
import {
  componentWarnings,
  historyWarnings,
  jumpWarnings,
  keyRateWarnings,
  shortTestWarnings,
} from './loss-warnings.js';
import { numberOption, ratio, view } from './view.js';

const MOST_WINDOW = 5_000;
const MOST_TESTED_DAYS = 10_000;
const WORST_DAYS_SHOWN = 10;

const sharedOptions = {
  confidencePct: numberOption(50, 99.99).default(99).describe('By default 99'),
  window: numberOption(10, MOST_WINDOW, 'whole number').default(250).describe('How many daily changes. By default 250'),
  components: numberOption(1, 60, 'whole number').default(3).describe('How many principal components. By default 3'),
};
const sharedFigures = { confidencePct: z.number(), window: z.int(), from: z.iso.date(), to: z.iso.date() };

function refuseEmptyTail(option: 'window' | 'paths', outcomes: number, confidencePct: number): void {
  if (tailSize(outcomes, confidencePct / 100) >= 1) return;
  const needed = Math.ceil(1 / tailSize(1, confidencePct / 100));
  throw Refusal.at(
    option,
    'too-little-history',
    `At ${confidencePct}%, ${option} must be at least ${needed}, or no outcome lies in the tail.`,
  );
}

export const valueAtRiskView = view({
  summary: "The surplus's value at risk and expected shortfall",
  options: {
    method: z
      .enum(LOSS_METHODS)
      .optional()
      .describe(`One of ${LOSS_METHODS.join(', ')}. By default all`),
    ...sharedOptions,
    horizonDays: numberOption(1, 260, 'whole number').default(1).describe('Trading days. By default 1'),
    paths: numberOption(100, 100_000, 'whole number').default(5_000).describe("Monte Carlo's. By default 5000"),
    seed: numberOption(0, 2 ** 32 - 1, 'whole number')
      .default(1)
      .describe("Monte Carlo's. By default 1"),
  },
  figures: {
    ...sharedFigures,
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
      ...{ confidencePct, horizonDays: terms.horizonDays, window },
      ...{ from: dayText(changes[0]!.from), to: dayText(changes.at(-1)!.to) },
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

const testedMethod = z.enum(LOSS_METHODS).exclude(['monte-carlo']);
const testedBook = z.enum(['present', 'held']);

export const varBacktestView = view({
  summary: "How often a day's loss passed the value at risk of the day before",
  options: {
    method: testedMethod.default('historical').describe('Any but monte-carlo. By default historical'),
    ...sharedOptions,
    book: testedBook
      .default('present')
      .describe('present, the default, tests this book on every day; held tests the book of each day'),
    from: dayField.optional().describe('The first day to test. By default the first with a whole window before it'),
  },
  figures: {
    method: testedMethod,
    book: testedBook,
    ...sharedFigures,
    days: z.int(),
    exceptionCount: z.int(),
    expectedExceptions: z.number(),
    kupiecPValue: z.number().describe('Under 0.05, the count does not fit the confidence'),
    zone: z.enum(['green', 'yellow', 'red']),
    exceptions: z.array(z.object({ date: z.iso.date(), loss: z.number(), valueAtRisk: z.number() })),
  },
  compute({ valuation, heldOn, isWhatIf }, { method, confidencePct, window, components, book, from }) {
    if (method === 'historical') refuseEmptyTail('window', window, confidencePct);
    if (book === 'held' && isWhatIf)
      throw Refusal.at('book', 'invalid-field', 'A what-if changes the present book, not the ones that were held.');
    const changes = dailyChanges(valuation, window + 1, window + MOST_TESTED_DAYS);
    const first = from === undefined ? window : changes.findIndex(({ to }) => to >= from);
    if (first < window) {
      const range = `${dayText(changes[window]!.to)} to ${dayText(changes.at(-1)!.to)}`;
      throw Refusal.at(
        'from',
        'too-little-history',
        `Each tested day needs ${window} daily changes before it, which the days from ${range} have.`,
      );
    }
    const terms = { confidence: confidencePct / 100, horizonDays: 1, components, paths: 0, seed: 0 };
    const present = new LossModel(valuation);
    const tested = changes.slice(first).flatMap((change, offset) => {
      const then = book === 'held' ? heldOn(change.from) : undefined;
      // A day on which nothing was held could never be an exception, and would flatter the count.
      if (then?.sheet.assets.dollarConvexity === 0 && then.sheet.liabilities.dollarConvexity === 0) return [];
      const model = then ? new LossModel(then) : present;
      const { valueAtRisk } = model.tail(method, changes.slice(first + offset - window, first + offset), terms);
      return [{ date: dayText(change.to), loss: model.lossOn(change), valueAtRisk }];
    });
    if (tested.length === 0)
      throw Refusal.at(
        'book',
        'too-little-history',
        'The portfolio held nothing on the days that have a whole window before them.',
      );
    const exceptions = tested.filter(({ loss, valueAtRisk }) => loss > valueAtRisk);
    return {
      ...{ method, book, confidencePct, window, from: tested[0]!.date, to: tested.at(-1)!.date },
      days: tested.length,
      exceptionCount: exceptions.length,
      ...exceptionTest(tested.length, exceptions.length, terms.confidence),
      exceptions,
      warnings: [
        ...historyWarnings(valuation, changes.at(-1)!),
        ...jumpWarnings(valuation, changes.slice(first - window)),
        ...keyRateWarnings(valuation, [method]),
        ...shortTestWarnings(tested.length),
      ],
    };
  },
});
