import { z } from 'zod';
import {
  across,
  decimalField,
  decimalText,
  idField,
  listField,
  nonZeroDecimalField,
  priceOrZeroField,
  record,
  Refusal,
  shown,
} from '#basics';
import { type Day, dayText, NO_SHIFT, type Shift } from '#market';
import { type Fact, factOf, instrumentFor, type Ledger, shiftFields, shiftRules, supposing } from '#portfolio';
import { surplusOf } from '../balance-sheet.js';
import { Book, type Valuation } from '../book.js';
import type { Warning } from '../report.js';
import { revalue } from '../revaluation.js';
import { namedScenario, shiftOf } from '../scenarios/catalogue.js';
import type { Subject } from './view.js';

const MOST_TRADES = 500;
const NOTABLE_SHARE_OF_ASSETS = 1e-6;
const MOST_RATIO_TO_MODEL = 1.5;
// Near zero, as for an option far out of the money, any two prices are many times apart.
const LEAST_NOTABLE_PRICE_GAP = 0.05;

const tradeSchema = record({
  instrument: idField,
  quantity: nonZeroDecimalField,
  price: priceOrZeroField.optional().describe("By default the model's clean price, before any shift"),
  fees: decimalField.optional(),
});

export const whatIfSchema = record({
  instruments: listField(z.looseObject({}), 0, MOST_TRADES).default([]).describe('The data of each instrument.defined'),
  trades: listField(tradeSchema, 0, MOST_TRADES).default([]).describe('Done and settled on the valuation date'),
  shift: record(shiftFields).check(shiftRules).optional().describe('Laid over all the curves, after the trades'),
  scenario: idField.optional().describe('The name of a scenario, in place of a shift'),
}).check(
  across(({ shift, scenario }, fault) => {
    if (shift && scenario !== undefined) fault(['scenario'], 'Give shift or scenario, not both.');
  }),
);
export type WhatIf = z.output<typeof whatIfSchema>;

/** Supposes one fact for each item in turn. A refusal names the item, and not the event that stood for it. */
function supposingEach<Item, T>(
  ledger: Ledger,
  date: string,
  list: string,
  items: readonly Item[],
  factFor: (item: Item, index: number) => Fact,
  look: () => T,
): T {
  let current = 0;
  const next = (): T =>
    current === items.length
      ? look()
      : supposing(ledger, [factFor(items[current]!, current)], date, () => (current++, next()));
  try {
    return next();
  } catch (error) {
    if (current === items.length || !(error instanceof Refusal)) throw error;
    const { path, message } = error.faults[0] ?? { path: 'data', message: error.message };
    const field = path.replace(/^data/, `${list}[${current}]`);
    throw new Refusal(error.kind, error.code, `${field}: ${message}`, [{ path: field, message }]);
  }
}

function booking(
  ledger: Ledger,
  { heading, portfolio, market, holdings }: Valuation,
  trade: WhatIf['trades'][number],
  index: number,
): Fact {
  if (holdings.statementDay > market.today) {
    const message = `The statement of ${dayText(holdings.statementDay)} is later than the valuation date, and would hide this trade. Give asOf.`;
    throw Refusal.at('data', 'statement-ahead', message);
  }
  instrumentFor(ledger, portfolio, trade.instrument, 'data.instrument');
  const needsPrice = trade.price === undefined && market.instrument(trade.instrument).pricing;
  return factOf('trade.booked', {
    ...trade,
    ...(needsPrice && { price: decimalText(market.unit(trade.instrument).cleanPrice()) }),
    portfolio: heading.portfolio,
    tradeId: `what-if-after-${heading.position}-${index}`,
    tradeDate: heading.date,
  });
}

function priceWarnings({ market }: Valuation, trades: WhatIf['trades']): Warning[] {
  return trades.flatMap(({ instrument, price }, index) => {
    if (price === undefined || !market.instrument(instrument).pricing) return [];
    const [given, model] = [Number(price), market.unit(instrument).cleanPrice().toNumber()];
    const [low, high] = [Math.min(given, model), Math.max(given, model)];
    if (high <= low * MOST_RATIO_TO_MODEL || high - low < LEAST_NOTABLE_PRICE_GAP) return [];
    const message =
      `trades[${index}] has a price of ${given} for ${shown(instrument)}, where the model's is ${model.toFixed(2)}. ` +
      'The difference counts as a gain or a loss. Check it.';
    return [{ code: 'price-far-from-model', instrument, message }];
  });
}

/** A new curve moves no share price and knows no yield beta, while stress assumes both. The reader is told how much that is. */
function supposedBook(ledger: Ledger, { heading }: Valuation, asOf: Day | undefined, shift: Shift): Valuation {
  const traded = new Book(ledger, heading.portfolio, asOf).valuation();
  if (shift === NO_SHIFT) return { ...traded, heading };
  const shifted = new Book(ledger, heading.portfolio, asOf, { shift }).valuation();
  const { assets } = shifted.sheet;
  const excess = surplusOf(shifted.sheet) - revalue(traded, shift).surplus;
  if (Math.abs(excess) <= Math.max(1, NOTABLE_SHARE_OF_ASSETS * Math.abs(assets.value))) return { ...shifted, heading };
  const message =
    `The surplus is ${Math.abs(excess).toFixed(0)} ${excess > 0 ? 'higher' : 'lower'} than stress gives for this shift. ` +
    'A shifted curve leaves quoted spreads and share prices as they are, while stress applies yield betas and equity durations.';
  return { ...shifted, heading, warnings: [...shifted.warnings, { code: 'differs-from-stress', message }] };
}

/** Looks at a book as it is, or as a what-if would leave it. The ledger is left as it was. */
export function withSubject<T>(
  ledger: Ledger,
  portfolio: string,
  asOf: Day | undefined,
  whatIf: WhatIf | undefined,
  look: (subject: Subject) => T,
): T {
  const actual = new Book(ledger, portfolio, asOf).valuation();
  const { heading, market } = actual;
  const { instruments = [], trades = [], shift: terms, scenario } = whatIf ?? {};
  const shift = terms
    ? shiftOf(actual, terms)
    : scenario === undefined
      ? NO_SHIFT
      : namedScenario(actual, scenario).shift;
  const supposed = (): Valuation => {
    const book = supposedBook(ledger, actual, asOf, shift);
    return { ...book, warnings: [...book.warnings, ...priceWarnings(actual, trades)] };
  };
  const lookAtBook = () =>
    look({
      ledger,
      valuation: whatIf ? supposed() : actual,
      rolledTo: (to) => new Book(ledger, portfolio, asOf, { shift, roll: { from: market.today, to } }).valuation(),
      heldOn: (day) => new Book(ledger, portfolio, day).valuation(),
      isWhatIf: whatIf !== undefined,
    });
  return supposingEach(
    ledger,
    heading.date,
    'instruments',
    instruments,
    (data) => factOf('instrument.defined', data),
    () =>
      supposingEach(
        ledger,
        heading.date,
        'trades',
        trades,
        (trade, index) => booking(ledger, actual, trade, index),
        lookAtBook,
      ),
  );
}
