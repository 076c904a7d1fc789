import fc from 'fast-check';
import { orRefusal, Refusal } from '#basics';
import { DEFAULT_KEY_RATES } from '#portfolio';
import { Book, riskReport, SurplusTracer } from '#risk';
import { retyped } from '../portfolio/recording.js';
import { history, OPENING_LENGTH, PORTFOLIOS, replayed } from '../risk/histories.js';
import * as e from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { factsOf } from './support.js';

function explained(before, during, portfolio = 'fund') {
  const tracer = new SurplusTracer(replayed(before), portfolio, DEFAULT_KEY_RATES);
  for (const [fact, stamp] of factsOf(during, before.length)) tracer.fold(fact, stamp);
  return tracer.finish();
}

/** The named parts have these values, and all the others and the residual have none. */
function expectParts({ parts, residual }, expected, places = 4) {
  for (const { name, surplusChange } of [...parts, { name: 'residual', surplusChange: residual }])
    expect([name, surplusChange]).toEqual([name, expect.closeTo(expected[name] ?? 0, places)]);
}

const surplusOf = (...events) => given(...events).risk().surplus;
const [TODAY, NEXT, FIVE, TEN] = ['2024-01-02', '2024-01-12', '2029-01-02', '2034-01-02'];
const worth = (amount, ratePct, day, on = TODAY) =>
  amount * Math.exp((-ratePct / 100) * ((Date.parse(day) - Date.parse(on)) / 864e5 / 365));
const strip = (ratePct, on) => worth(1e6, ratePct, FIVE, on);
const pension = (ratePct, on) => worth(8e5, ratePct, TEN, on);
// A 52-week pillar makes the stated rate exact in years of 365 days.
const flat = (date, ratePct, more) => e.curveOn(date, ratePct, { points: [{ tenor: '52W', ratePct }], ...more });
const fund = (terms) => [
  ...['USD', 'AA', 'OIS'].map((curve) => flat(TODAY, 4, { curve })),
  e.bond('Z', 0, FIVE),
  e.opened(terms),
  e.statement(TODAY, '1000', { Z: '1000000' }),
  e.liabilities(TODAY, { [TEN]: '800000' }),
];
const FUND = fund();
const net = (ratePct, on) => strip(ratePct, on) - pension(ratePct, on);
const buy = (more) => e.trade('T', 'Z', '100000', '80', TODAY, { fees: '25', ...more });

test.each([
  ['a later date on the same forwards', [flat(NEXT, 4)], { time: net(4, NEXT) - net(4) }],
  ['ticks', [flat(TODAY, 7), flat(TODAY, 5)], { rates: net(5) - net(4) }],
  ['a correction of the curve', [flat(TODAY, 5, { corrects: 'e-1' })], { rates: net(5) - net(4) }],
  ['a new day', [flat(NEXT, 5)], { time: net(4, NEXT) - net(4), rates: net(5, NEXT) - net(4, NEXT) }],
  ['a curve that is withdrawn', [flat(NEXT, 5), e.event('curve.withdrawn', { curve: 'USD', date: NEXT })], {}],
  ['a curve for an earlier date', [flat('2023-12-29', 9)], {}],
  ['a quote', [e.quote('Z', TODAY, '80')], { spreads: 8e5 - strip(4) }],
  ['a trade', [buy()], { trades: strip(4) / 10 - 8e4, costs: -25 }],
  [
    'a corrected trade',
    [buy(), e.deposit(TODAY, '1'), retyped('trade.corrected', buy({ price: '81', fees: '5' }))],
    { trades: strip(4) / 10 - 81e3, costs: -5, cash: 1 },
  ],
  ['a cancelled trade', [buy(), e.deposit(TODAY, '1'), e.cancel('T')], { cash: 1 }],
  ['a late trade that the statement includes', [buy({ tradeDate: '2023-12-28' })], {}],
  ['cash', [e.deposit(TODAY, '-300')], { cash: -300 }],
  ['new liabilities', [e.liabilities(TODAY, { [TEN]: '1000000' })], { liabilities: -pension(4) / 4 }],
  ['a statement', [e.statement(TODAY, '0', { Z: '1100000' })], { statements: strip(4) / 10 - 1000 }],
  [
    'a default',
    [e.event('instrument.redeemed', { instrument: 'Z', date: NEXT, price: '40' })],
    { terms: worth(4e5, 4, NEXT) - strip(4) },
  ],
  ['corrected terms', [retyped('instrument.corrected', e.bond('Z', 0, TEN))], { terms: worth(1e6, 4, TEN) - strip(4) }],
  [
    'a policy that counts future business',
    [
      e.liabilities(TODAY, { [TEN]: '8000' }, { block: 'new', futureBusiness: true }),
      e.deposit(TODAY, '1'),
      e.policy({}, [], { liabilityBasis: 'going-concern' }),
    ],
    { liabilities: -pension(4) / 100, cash: 1 },
  ],
  [
    'another portfolio, and a curve that is not used',
    [e.opened({ portfolio: 'other' }), buy({ portfolio: 'other' }), flat(TODAY, 9, { curve: 'AA' })],
    {},
  ],
])('%s', (_name, during, expected) => expectParts(explained(FUND, during), expected));

test('a withdrawal alone takes back the time and the rates', () => {
  const change = explained([...FUND, flat(NEXT, 5)], [e.event('curve.withdrawn', { curve: 'USD', date: NEXT })]);
  expectParts(change, { time: net(4) - net(4, NEXT), rates: net(4, NEXT) - net(5, NEXT) });
});

test('each flow on a key counts under that key, and on its own side', () => {
  const moved = explained(FUND, [flat(TODAY, 5)]).keyRates.filter(
    ({ surplusChange }) => Math.abs(surplusChange) > 1e-6,
  );
  expect(moved).toMatchObject([
    { tenor: '5Y', assetChange: expect.closeTo(strip(5) - strip(4), 4), liabilityChange: 0 },
    { tenor: '10Y', surplusChange: expect.closeTo(pension(4) - pension(5), 4) },
  ]);
});

test('a trade counts under rates from the moment that it is booked', () => {
  const change = explained(FUND, [flat(TODAY, 5), buy(), flat(TODAY, 3)]);
  expectParts(change, { trades: strip(5) / 10 - 8e4, costs: -25, rates: net(3) - net(4) + (strip(3) - strip(5)) / 10 });
});

test("the split is the same whether a day's quote comes before its curve or after", () => {
  const [curve, quote] = [flat(NEXT, 5), e.quote('Z', NEXT, String(strip(5, NEXT) / 1e4))];
  const expected = { time: net(4, NEXT) - net(4), rates: net(5, NEXT) - net(4, NEXT) };
  expectParts(explained(FUND, [curve, quote]), expected);
  // The early quote widens the spread for a moment, and the day then passes at that spread.
  const early = explained(FUND, [quote, curve]);
  for (const { name, surplusChange } of early.parts)
    expect(Math.abs(surplusChange - (expected[name] ?? 0))).toBeLessThan(0.0025 * strip(4));
  expect(early.residual).toBeCloseTo(0, 4);
});

test('a liability curve moves only the liabilities, and only once its date has come', () => {
  const split = fund({ liabilityCurve: 'AA' });
  expectParts(explained(split, [flat(TODAY, 5, { curve: 'AA' })]), { rates: pension(4) - pension(5) });
  expectParts(explained(split, [flat(NEXT, 5, { curve: 'AA' })]), {});
  expectParts(explained(split, [flat(NEXT, 5, { curve: 'AA' }), flat(NEXT, 4)]), {
    time: net(4, NEXT) - net(4),
    rates: pension(4, NEXT) - pension(5, NEXT),
  });
});

describe('with derivatives and models', () => {
  const BOOK = [
    ...fund({ swapCurve: 'OIS' }),
    e.bond('B', 5, '2044-02-15'),
    e.swap('S', 4, TODAY, TEN, { floating: '3M' }),
    e.future('F', '2024-06-28', ['B']),
    e.swaption('O', 'receiver', 4, '2025-01-02', TEN, { volSurface: 'V' }),
    e.bondOption('X', 'B', 'call', '105', NEXT),
    e.callable('C', 5, '2027-02-15', 2025),
    e.pool('M', '2023-12-15', '2030-12-15'),
    e.surface(TODAY, 90),
    e.annuities(TODAY, '100000', '2030-01-02'),
    e.quote('F', TODAY, '126'),
    e.statement(TODAY, '0', { S: '1000000', F: '5', O: '10', X: '3', C: '100000', M: '100000' }),
  ];
  const whole = (before, during) => surplusOf(before, during) - surplusOf(before);
  const fixing = (date) => e.event('fixing.published', { currency: 'USD', floating: '3M', date, ratePct: 6 });

  test.each([
    ['rates', [flat(TODAY, 5)]],
    ['rates', [flat(TODAY, 3, { curve: 'OIS' })]],
    ['volatility', [e.surface(TODAY, 120)]],
    ['volatility', [e.quote('O', TODAY, '3')]],
    ['fixings', [fixing(TODAY)]],
    ['time', [flat(NEXT, 4)]],
  ])('%s alone has the whole change between two risk reports (%#)', (name, during) => {
    expect(Math.abs(whole(BOOK, during))).toBeGreaterThan(10);
    expectParts(explained(BOOK, during), { [name]: whole(BOOK, during) }, 1);
  });

  test("a future's price is margin, under spreads", () =>
    expectParts(explained([...BOOK, flat(NEXT, 4), e.quote('F', NEXT, '126')], [e.quote('F', NEXT, '127')]), {
      spreads: 5_000,
    }));

  test('an option that expires on the day of a move has its payoff under rates', () => {
    const time = whole(BOOK, [flat(NEXT, 4)]);
    for (const during of [[flat(NEXT, 3)], [flat(NEXT, 4), flat(NEXT, 3)]])
      expectParts(explained(BOOK, during), { time, rates: whole(BOOK, during) - time }, 1);
  });

  test('a volatility that waited for its date counts as volatility when the date comes', () => {
    const during = [e.surface(NEXT, 120), flat(NEXT, 4)];
    const time = whole(BOOK, [flat(NEXT, 4)]);
    expectParts(explained(BOOK, during), { time, volatility: whole(BOOK, during) - time }, 1);
  });

  test('a correction of the curve that stands in for a fixing counts under fixings', () => {
    const before = [...BOOK, flat(NEXT, 4, { curve: 'OIS' }), flat(NEXT, 4)];
    const during = [flat(TODAY, 6, { curve: 'OIS' })];
    expect(Math.abs(whole(before, during))).toBeGreaterThan(1_000);
    expectParts(explained(before, during), { fixings: whole(before, during) }, 1);
  });
});

test('from an empty log, the opening book is a statement and its liabilities', () => {
  const change = explained([], FUND);
  expect(change.from).toEqual({ position: 0, date: null, assets: 0, liabilities: 0, surplus: 0 });
  expectParts(change, { statements: strip(4) + 1000, liabilities: -pension(4) });
});

test('what changes while the book has no value is left in the residual, and an end with no value is refused', () => {
  const [curve, , , ...rest] = FUND;
  const change = explained([], [...rest, curve, e.deposit(TODAY, '5')]);
  expectParts(change, { residual: net(4) + 1000, cash: 5 });
  expect(change.unvalued).toEqual([
    { fromPosition: 0, toPosition: 5, reason: expect.stringContaining('no publication') },
  ]);
  expect(refusalOf(() => explained(rest, [curve]))).toMatchObject({
    code: 'no-curve',
    message: expect.stringContaining('position 4'),
  });
});

test('over any history, the parts sum to the change between two risk reports, and leave no residual', () => {
  const property = fc.property(history, fc.nat(30), fc.constantFrom(...PORTFOLIOS), (events, cut, portfolio) => {
    const before = events.slice(0, OPENING_LENGTH + cut);
    const ends = [before, events].map((some) =>
      orRefusal(() => riskReport(new Book(replayed(some), portfolio).valuation())),
    );
    fc.pre(ends.every((end) => !(end instanceof Refusal)));
    const { surplusChange, parts, keyRates, residual, unvalued } = explained(
      before,
      events.slice(before.length),
      portfolio,
    );
    const sum = (some) => some.reduce((total, each) => total + each.surplusChange, 0);
    expect(surplusChange).toBe(ends[1].surplus - ends[0].surplus);
    expect(sum(parts) + residual).toBeCloseTo(surplusChange, 5);
    expect(sum(keyRates)).toBeCloseTo(parts.find(({ name }) => name === 'rates').surplusChange, 5);
    expect([unvalued, residual]).toEqual([[], expect.closeTo(0, 4)]);
  });
  fc.assert(property, { seed: 7, numRuns: 50 });
});
