import { deserialize, serialize } from 'node:v8';
import { objectionsNow, propose } from '#optimizer';
import { sliceFor } from '#portfolio';
import { expectWithin } from '../market/support.js';
import { aiming, expectMeets, forEachSolver } from '../optimizer/support.js';
import * as e from '../support/events.js';
import { refusalOf } from '../support/given.js';
import { DAY, figure, gainUnder, reportOf, start } from './support.js';

const inYears = (years) => new Date(Date.parse(DAY) + years * 365 * 86_400_000).toISOString().slice(0, 10);
const discount = (years) => Math.exp(-0.04 * years);
const ASSETS = 1e9;

/** Books a draft, and checks that this gives exactly its `after`. */
function book(scene, { instruments, trades, position, after, status }) {
  expect(status).toBe('proposed');
  scene.when(instruments.map((data) => e.event('instrument.defined', data)));
  for (const { instrument, quantity, price, upfront, cost } of trades) {
    scene.when(e.trade(`${position}-${instrument}`, instrument, quantity, price, DAY, { fees: cost, upfront }));
  }
  expect({ ...scene.risk(), position }).toEqual(after);
}

forEachSolver('with $name', (solver) => {
  const proposed = (scene, scope?) =>
    propose(deserialize(serialize(sliceFor(scene.ledger, 'fund'))), 'fund', solver, scope);
  const strip = e.bond('Z', 0, inYears(11));
  const future = (more = {}) => e.future('F', inYears(1), [], { basket: [{ instrument: 'Z', factor: 0.6 }], ...more });
  const fund = (sign, ...events) =>
    start(strip, e.deposit(DAY, ASSETS), e.liabilities(DAY, { [inYears(10)]: sign * 1e8 }), ...events);
  const owed = 10 * 1e8 * discount(10);

  // Struck at the forward, d1 is half the deviation: 0.05 here, at which tables give 0.5199388.
  const [forward, delta] = [discount(10), 0.5199388];
  const option = (right) => e.bondOption('O', 'Z', right, (100 * forward).toFixed(10), inYears(1), { volPct: 10 });
  const premium = discount(11) * (2 * delta - 1);
  const annuity = (from) => Array.from({ length: 10 }, (_flow, year) => from + year + 1);
  const swapDuration = (from) => {
    const years = (count) => (Date.parse(`${2025 + count}-01-15`) - Date.parse(DAY)) / 86_400_000 / 365;
    const total = (weight) =>
      annuity(from).reduce((sum, at) => sum + (years(at) - years(at - 1)) * discount(years(at)) * weight(years(at)), 0);
    const [first, last] = [years(from), years(from + 10)];
    const par = (discount(first) - discount(last)) / total(() => 1);
    return par * total((time) => time) + last * discount(last) - first * discount(first);
  };
  const contract = (instrument) => ({ instrument, costPerContract: '2' });

  test.each([
    ['futures', 1, [future()], contract('F'), (10 * 1e5 * forward) / 0.6],
    ['short futures', -1, [future()], contract('F'), (10 * 1e5 * forward) / 0.6],
    ['a swap', 1, [], { swap: '10Y', costBp: 1, lot: '100000' }, swapDuration(0)],
    ['a forward swap', -1, [], { swap: '10Y', forward: '5Y', costBp: 1, lot: '100000' }, swapDuration(5)],
    ['calls', 1, [option('call')], contract('O'), 1e5 * (delta * 10 * discount(11) + premium)],
    ['puts', -1, [option('put')], contract('O'), 1e5 * ((delta - 1) * 10 * discount(11) + premium)],
  ])('the textbook hedge in %s, to a lot', (name, sign, definitions, entry, unitDuration) => {
    const lot = Number(entry.lot ?? 1);
    const scene = fund(
      sign,
      definitions,
      aiming({ durationGap: (0.55 * lot * Math.abs(unitDuration)) / ASSETS }, [entry]),
    );
    const draft = proposed(scene);
    figure(name, [draft.trades[0].quantity, (sign * owed) / unitDuration]);
    expect(draft.trades).toHaveLength(1);
    expectWithin(lot, Number(draft.trades[0].quantity), (sign * owed) / unitDuration);
    book(scene, draft);
  });

  test('premium is cost, is paid once, and each scope keeps to its own', () => {
    const universe = [contract('O'), { instrument: 'Z', costBp: 30 }];
    const scene = fund(1, option('call'), aiming({ durationGap: 0.1 }, universe));
    const [bonds, overlay, both] = ['bonds', 'overlay', 'both'].map((scope) => proposed(scene, scope));
    expect([bonds, overlay, both].map(({ trades }) => trades.map(({ instrument }) => instrument))).toEqual([
      ['Z'],
      ['O'],
      ['Z'],
    ]);
    const [{ quantity, cost }] = overlay.trades;
    expectWithin(1e-5 * overlay.cost, overlay.cost, quantity * (2 + 1e5 * premium));
    expectWithin(0.02, overlay.after.surplus, overlay.before.surplus - cost);
    expect(overlay.lowerBound).toBeGreaterThan(0.99 * overlay.cost);
  });

  test('margin needs cash, and closing a position frees it', () => {
    const targets = { durationGap: 0.01, minCash: '999000000' };
    const needing = (initialMargin, ...events) =>
      fund(1, future({ initialMargin }), ...events, aiming(targets, [contract('F')]));
    expect(proposed(needing('2000')).status).toBe('infeasible');
    expect(proposed(needing('1000')).status).toBe('proposed');
    const wrongWay = needing('1000', e.statement(DAY, ASSETS, { F: '-3000' }));
    const draft = proposed(wrongWay);
    expect(draft.after.assets.initialMargin).toBe(1000 * (draft.trades[0].quantity - 3000));
    book(wrongWay, draft);
  });

  test.each(['12345678', '-12345678'])('a swap of %s is unwound for what it is worth', (held) => {
    const scene = start(e.swap('S', 5, DAY, '2045-01-15'), e.statement(DAY, '50000000', { S: held }));
    const draft = proposed(scene.when(aiming({ durationGap: 0 }, [{ instrument: 'S', costBp: 1 }])));
    expect(draft.trades).toMatchObject([{ instrument: 'S', quantity: String(-held) }]);
    expectWithin(0.01, Number(draft.trades[0].upfront), (-held * reportOf(scene, 'S').price) / 100);
    expectWithin(0.01, draft.after.surplus, draft.before.surplus - draft.cost);
    const record = { portfolio: 'fund', instruments: [], trades: draft.trades, fills: new Map() };
    expect(objectionsNow(scene.ledger, record)).toEqual([]);
    book(scene, draft);
    expect(objectionsNow(scene.ledger, record)).toEqual(['less of "S" is held than would be unwound']);
  });

  test('callables against surrenderable annuities lose either way, and the proposal buys the convexity back', () => {
    const surrenders = { leastPct: 4, mostPct: 20, midpointBp: 300, widthBp: 120 };
    const options = ['payer', 'receiver'].map((right) => e.swaption(right, right, 4, '2026-01-15', '2036-01-15'));
    const scene = start(
      e.callable('C', 5, '2045-01-15', 2028),
      options,
      e.annuities(DAY, '900000000', '2040-01-15', { surrenders }),
    );
    const { duration, price } = reportOf(scene, 'C');
    const face = Math.round((scene.risk().liabilities.dv01 * 1e6) / (duration * price));
    scene.when(e.statement(DAY, '150000000', { C: face }));
    const targets = { durationGap: 0.05, minConvexityGap: 0 };
    const draft = proposed(
      scene.when(aiming(targets, [contract('payer'), contract('receiver'), { swap: '10Y', costBp: 2 }])),
    );
    const gains = () => [0.02, -0.02].map((shift) => gainUnder(scene, shift));
    const before = gains();
    expectWithin(1e-6, draft.before.durationGap, 0);
    expect(draft.before.convexityGap).toBeLessThan(-50);
    expect(Math.max(...before)).toBeLessThan(-1e6);
    book(scene, draft);
    figure('convexity', {
      gaps: [draft.before.convexityGap, draft.after.convexityGap],
      before,
      after: gains(),
      cost: draft.cost,
      assets: draft.before.assets.value,
      trades: draft.trades,
    });
    expectMeets(draft.after, targets);
    gains().forEach((gain, side) => expect(gain).toBeGreaterThan(before[side] / 2));
  });

  test('a holding with no price is named, and blocks proposals and approvals until it has one', () => {
    const unquoted = e.swaption('W', 'payer', 4, '2026-01-15', '2036-01-15', { volBp: undefined, volSurface: 'V' });
    const scene = fund(
      1,
      unquoted,
      e.defined('E', 'equity', { duration: 2 }),
      aiming({ durationGap: 0.1 }, [{ instrument: 'Z', costBp: 1 }]),
    );
    const record = { portfolio: 'fund', instruments: [], trades: proposed(scene).trades, fills: new Map() };
    scene.when(e.trade('T', 'W', '3', '1', DAY), e.trade('U', 'E', '10', '50', DAY));
    expect(refusalOf(() => scene.risk()).report).toMatchObject({
      unpriced: [
        { instrument: 'E', quantity: '10', code: 'no-price' },
        { instrument: 'W', code: 'no-volatility', message: expect.stringMatching(/"W" has no volatility/) },
      ],
      ...{ assets: { value: null }, surplus: null, durationGap: null, breaches: null },
      liabilities: { value: expect.closeTo(owed / 10, 4) },
    });
    expect(refusalOf(() => proposed(scene)).message).toMatch(/cannot be priced: "E", "W"/);
    expect(objectionsNow(scene.ledger, record)).toEqual([expect.stringMatching(/cannot be priced/)]);
    expect(proposed(scene.when(e.surface(DAY, 80), e.quote('E', DAY, '50'))).status).toBe('proposed');
  });
});

const EXPIRY = '2025-07-15';
test.each([
  ['future', e.future('X', EXPIRY, ['B'])],
  ['call', e.bondOption('X', 'B', 'call', '100', EXPIRY)],
  ['put', e.bondOption('X', 'B', 'put', '135', EXPIRY)],
  ['swaption', e.swaption('X', 'receiver', 4, EXPIRY, '2035-07-15')],
  ['floor', e.defined('X', 'floor', { faceValue: '100000', strikePct: 5, start: DAY, maturity: EXPIRY, volBp: 90 })],
])('a %s held through its expiry leaves the surplus continuous', (name, definition) => {
  const scene = start(e.bond('B', 4.5, '2045-05-15'), definition, e.statement(DAY, '0', { X: '100' }));
  const surplusOn = (date, ratePct = 3) => scene.when(e.curveOn(date, ratePct)).risk().surplus;
  const [before, on, after] = ['2025-07-14', EXPIRY, '2025-07-16'].map((date) => surplusOn(date));
  figure(`expiry ${name}`, [before, on, after]);
  expect(on).toBeGreaterThan(50_000);
  // A day's interest at 3%, on what it is worth.
  expectWithin((1.01 * on * 0.03) / 365, before, on);
  expect([after, surplusOn('2025-09-01', 9), scene.risk().assets.cash]).toEqual([on, on, on]);
});
