import { z } from 'zod';
import { Refusal } from '#basics';
import { dayField, dayText } from '#market';
import { dailyChanges } from '../scenarios/history.js';
import { exceptionTest } from '../statistics/tail.js';
import { LOSS_METHODS, LossModel } from './loss-models.js';
import { refuseEmptyTail, lossFigures, lossOptions } from './loss-options.js';
import { historyWarnings, jumpWarnings, keyRateWarnings, shortTestWarnings } from './loss-warnings.js';
import { view } from './view.js';

const MOST_TESTED_DAYS = 10_000;
const testedMethod = z.enum(LOSS_METHODS).exclude(['monte-carlo']);
const testedBook = z.enum(['present', 'held']);

export const varBacktestView = view({
  summary: "How often a day's loss passed the value at risk of the day before",
  options: {
    method: testedMethod.default('historical').describe('Any but monte-carlo. By default historical'),
    ...lossOptions,
    book: testedBook
      .default('present')
      .describe('present, the default, tests this book on every day; held tests the book of each day'),
    from: dayField.optional().describe('The first day to test. By default the first with a whole window before it'),
  },
  figures: {
    method: testedMethod,
    book: testedBook,
    ...lossFigures,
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
      method,
      book,
      confidencePct,
      window,
      from: tested[0]!.date,
      to: tested.at(-1)!.date,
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
