import fc from 'fast-check';
import { emptyLedger } from '#portfolio';
import { record, retyped } from '../portfolio/recording.js';
import * as e from '../support/events.js';

// Few dates, so that facts often share one: coupon dates, ex-dividend days, and both sides of three ladder anchors.
export const date = fc.constantFrom(
  ...'2024-01-15 2024-02-10 2024-02-15 2024-05-31 2024-08-15 2024-09-01 2024-09-02'.split(' '),
  ...'2025-02-12 2025-02-15 2025-05-15 2025-05-16 2026-01-26 2026-01-27'.split(' '),
);

const BONDS = [
  e.bond('note', 4.25, '2029-02-15'),
  e.bond('gilt', 6, '2054-02-15', { exDividendDays: 7, spreadBp: 40 }),
  e.bond('bill', 0, '2024-08-15'),
  e.bond('short', 3, '2025-02-15', { dayCount: 'ACT/365F', frequency: 4, exDividendDays: 5 }),
  e.bond('junk', 11, '2034-05-31', { dayCount: '30E/360', spreadBp: 1500 }),
  e.bond('edge', 9, '2044-09-01', { dayCount: 'ACT/360', frequency: 1, spreadBp: 1200 }),
];
const SWAPS = [
  e.swap('ois', 4, '2024-02-15', '2034-02-15'),
  e.swap('brief', 5, '2024-01-15', '2025-02-15', { frequency: 2 }),
  e.swap('term', 3.5, '2024-02-15', '2031-02-15', { floating: '3M' }),
  e.swap('forward', 3, '2025-05-15', '2045-05-15', { floating: '6M' }),
];
export const PORTFOLIOS = ['fund', 'split'];

// The first curves precede every date above and are never withdrawn, so each history can be valued.
const OPENING = [
  ...['USD', 'OIS', 'AA'].map((curve) => e.curveOn('2024-01-02', 4, { curve })),
  e.opened(),
  e.opened({ portfolio: 'split', swapCurve: 'OIS', liabilityCurve: 'AA' }),
  ...BONDS,
  ...SWAPS,
  e.pool('pool', '2024-01-15', '2024-03-15'),
];

const of = (make, ...parts) => fc.tuple(...parts).map((values) => make(...values));
const between = (min, max, unit = 1) => fc.integer({ min, max }).map((count) => count / unit);
const named = (instruments) => fc.constantFrom(...instruments.map(({ data }) => data.instrument));
const portfolio = fc.constantFrom('fund', 'fund', 'split');
const curve = fc.constantFrom('USD', 'USD', 'USD', 'OIS', 'AA');
const quantity = between(-3000, 9000).map((lots) => String(lots * 1001));
const money = between(-1e8, 1e9, 100).map(String);
const price = between(55_000, 125_000, 1000).map(String);
const tradeId = fc.constantFrom('T1', 'T2', 'T3', 'T4', 'T5', 'T6');
const proposal = fc.constantFrom('P1', 'P2');

const publication = of(
  (curve, on, kind, level, slope) => {
    const points = ['3M', '2Y', '10Y'].map((tenor, index) => ({ tenor, ratePct: level + slope * index }));
    const compounding = kind === 'zero' ? { compounding: 'continuous' } : {};
    return e.event('curve.published', { curve, currency: 'USD', date: on, kind, points, ...compounding });
  },
  ...[curve, date, fc.constantFrom('zero', 'zero', 'par'), between(-100, 800, 100), between(-40, 60, 100)],
);

const booking = of(
  (portfolio, id, instrument, size, at, dates, isLate, fees, proposal) => {
    const [tradeDate, settleDate] = dates.toSorted();
    const paid = SWAPS.some(({ data }) => data.instrument === instrument) ? undefined : at;
    return e.trade(id, instrument, size, paid, tradeDate, { portfolio, fees, proposal, ...(isLate && { settleDate }) });
  },
  ...[portfolio, tradeId, named([...BONDS, ...SWAPS]), quantity, price, fc.tuple(date, date), fc.boolean()],
  ...[between(0, 5000, 100), fc.constantFrom(...Array(9), 'P1')],
);

const amended = (event, more) => ({ ...event, data: { ...event.data, ...more } });

/** A step that aims at an earlier event of some type, so that most corrections find something to correct. */
const aimed = (type, make, ...parts) =>
  of(
    (pick, ...values) =>
      (events) => {
        const targets = events
          .map((event, index) => ({ ...event, id: `e-${index + 1}` }))
          .filter((event, index) => event.type === type && index >= OPENING.length);
        return targets.length > 0 ? make(targets[pick % targets.length], ...values) : undefined;
      },
    fc.nat(50),
    ...parts,
  );

const decision = (type) =>
  aimed('proposal.made', ({ data }) => e.event(type, { portfolio: 'fund', proposal: data.id }));
const made = (id, on) => {
  const trades = [{ instrument: 'note', quantity: '1000', price: '99', cost: 1 }];
  const instruments = [e.swap(`new-${id}`, 4, on, '2040-01-15').data];
  return e.event('proposal.made', { id, portfolio: 'fund', date: on, status: 'proposed', instruments, trades });
};
const valuationDate = (events) =>
  events
    .flatMap(({ data }) => (data.points && data.curve === 'USD' ? [data.date] : []))
    .sort()
    .at(-1);

const step = fc.oneof(
  { weight: 5, arbitrary: publication },
  { weight: 6, arbitrary: booking },
  { weight: 4, arbitrary: of(e.quote, named(BONDS), date, price) },
  aimed('curve.published', ({ data }) => e.event('curve.withdrawn', { curve: data.curve, date: data.date })),
  aimed(
    'curve.published',
    ({ id, data }, next, isMoved) =>
      amended(next, { curve: data.curve, corrects: id, ...(!isMoved && { date: data.date }) }),
    publication,
    fc.boolean(),
  ),
  aimed(
    'trade.booked',
    ({ data: { portfolio, tradeId } }, next) => retyped('trade.corrected', amended(next, { portfolio, tradeId })),
    booking,
  ),
  aimed('trade.booked', ({ data }) => e.cancel(data.tradeId, { portfolio: data.portfolio })),
  of(
    (floating, on, ratePct) => e.event('fixing.published', { currency: 'USD', floating, date: on, ratePct }),
    ...[fc.constantFrom('overnight', '3M', '6M'), date, between(-100, 900, 100)],
  ),
  of(
    (bond, couponPct) => retyped('instrument.corrected', amended(bond, { couponPct })),
    ...[fc.constantFrom(...BONDS), between(0, 80, 8)],
  ),
  of(
    (instrument, on, price) => e.event('instrument.redeemed', { instrument, date: on, price }),
    named(BONDS),
    date,
    price,
  ),
  of(
    (portfolio, on, cash, held) => e.statement(on, cash, Object.fromEntries(held), { portfolio }),
    ...[portfolio, date, money, fc.array(fc.tuple(named([...BONDS, ...SWAPS]), quantity), { maxLength: 6 })],
  ),
  of((portfolio, on, amount) => e.deposit(on, amount, { portfolio }), portfolio, date, money),
  {
    weight: 2,
    arbitrary: of(
      (portfolio, block, on, spreadBp, flows) =>
        e.liabilities(on, Object.fromEntries(flows), { portfolio, block, spreadBp }),
      ...[portfolio, fc.constantFrom('pensions', 'annuities'), date, fc.constantFrom(0, 35, -1200, 1201, 3000)],
      fc.array(fc.tuple(fc.oneof(date, fc.constantFrom('2031-07-04', '2060-01-01', '2090-06-30')), money)),
    ),
  },
  of(
    (portfolio, keyRates) => e.policy({ durationGap: 1, keyRateGap: 2, minCash: '0' }, [], { portfolio, keyRates }),
    ...[portfolio, fc.constantFrom(undefined, ['5Y'], ['1M', '18M', '25Y'])],
  ),
  proposal.map((id) => (events) => made(id, valuationDate(events))),
  // These change no figure here. The histories of modelled.test.ts hold what they do change.
  fc.oneof(
    of((on) => e.surface(on, 90), date),
    fc.constant(e.factor('pool', '2024-02-15', 0.9)),
    of((on) => e.annuities(on, '1000', '2040-01-01', { futureBusiness: true }), date),
  ),
  fc.oneof(
    fc.constant(
      e.event('solvency2.set', {
        portfolio: 'fund',
        shocks: [{ years: 1, upPct: 61, upBp: 214, downPct: 58, downBp: 116 }],
      }),
    ),
    fc.constant((events) => {
      const named = { portfolio: 'fund', scenario: 'own' };
      const isSet = events.findLast(({ type }) => type.startsWith('scenario.'))?.type === 'scenario.set';
      return isSet ? e.event('scenario.removed', named) : e.event('scenario.set', { ...named, parallelBp: 50 });
    }),
  ),
  decision('proposal.approved'),
  decision('proposal.rejected'),
);

/** Events of every type, in any order of dates, less those that the rules refuse. */
export const history = fc.array(fc.noBias(step), { minLength: 1, maxLength: 60, size: 'max' }).map((steps) => {
  const [ledger, events] = [emptyLedger(), []];
  for (const next of [...OPENING, ...steps]) {
    const event = typeof next === 'function' ? next(events) : next;
    if (!event) continue;
    try {
      record(ledger, event);
      events.push(event);
    } catch (error) {
      if (error.name !== 'Refusal') throw error;
    }
  }
  return events;
});

export const OPENING_LENGTH = OPENING.length;

export function replayed(events) {
  const ledger = emptyLedger();
  for (const event of events) record(ledger, event);
  return ledger;
}
