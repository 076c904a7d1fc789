import { revalue } from '#risk';
import { expectWithin } from '../market/support.js';
import * as e from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { DAY, gainUnder, onCurve, reportOf, start, unitUnder } from './support.js';

const holding = (definition, ...events) => start(definition, e.statement(DAY, '0', { X: '1000000' }), ...events);
const received = (scene) => scene.cashflows().map(({ assets }) => Number(assets));
const steady = (pct) => ({ leastPct: pct, mostPct: pct, midpointBp: 0, widthBp: 50 });

describe('a callable bond', () => {
  const callable = e.callable('X', 4.5, '2045-01-15', 2027);

  test('has risk that is the derivative of its price at every level of rates, with no noise', () => {
    const scene = start(callable);
    const convexities = Array.from({ length: 15 }, (_rate, step) => {
      const { duration, convexity } = reportOf(scene.when(e.curveOn(DAY, 3.93 + step / 100)), 'X');
      const [value, up, down] = [0, 2e-4, -2e-4].map((shift) => unitUnder(scene, 'X', shift));
      expectWithin(1e-3, duration, (down - up) / 4e-4 / value);
      expectWithin(0.1, convexity, (up + down - 2 * value) / 4e-8 / value);
      return convexity;
    });
    expect(Math.max(...convexities)).toBeLessThan(0);
    convexities
      .slice(2)
      .forEach((next, step) => expectWithin(0.05, next + convexities[step], 2 * convexities[step + 1]));
  });

  test('takes its option-adjusted spread from a quote', () => {
    const { price } = reportOf(start(e.callable('X', 4.5, '2045-01-15', 2027, { spreadBp: 85 })), 'X');
    expectWithin(1e-5, reportOf(start(callable, e.quote('X', DAY, price.toFixed(10))), 'X').spreadBp, 85);
  });

  test('with no volatility is the bond to its cheapest end, and once called is a plain bond', () => {
    const scene = start(
      e.callable('X', 7, '2045-01-15', 2027, { volBp: 0 }),
      e.callable('Y', 7, '2045-01-15', 2027),
      e.bond('S', 7, '2027-01-15'),
    );
    scene.when(e.event('instrument.redeemed', { instrument: 'Y', date: '2027-01-15', price: 100 }));
    for (const id of ['X', 'Y']) expectWithin(1e-6, reportOf(scene, id).price, reportOf(scene, 'S').price);
  });
});

test("an option's volatility is the later of its quote and its surface, read between the points", () => {
  const scene = start(e.swaption('X', 'payer', 4, '2027-01-15', '2037-01-12', { volSurface: 'V', volBp: 70 }));
  expect(reportOf(scene, 'X').volBp).toBe(70);
  const points = [
    ['1Y', '5Y', 80],
    ['1Y', '15Y', 100],
    ['3Y', '10Y', 110],
  ].map(([expiry, tenor, volBp]) => ({ expiry, tenor, volBp }));
  expectWithin(1e-9, reportOf(scene.when(e.surface(DAY, 0, { points })), 'X').volBp, 100);
  expectWithin(1e-9, reportOf(scene.when(e.quote('X', DAY, '3')), 'X').price, 3);
  expect(reportOf(scene.when(e.curveOn('2025-01-16'), e.surface('2025-01-16', 60)), 'X').volBp).toBe(60);
});

test('a cap pays on its fixings', () => {
  const cap = e.defined('X', 'cap', { faceValue: '1', strikePct: 3, start: DAY, maturity: '2026-01-15', volBp: 90 });
  const fixing = e.event('fixing.published', { currency: 'USD', floating: '3M', date: DAY, ratePct: 5 });
  expect(holding(cap, fixing, e.curveOn('2025-04-15')).cash).toBe('5000');
});

describe('a floating-rate note', () => {
  const note = (more = {}) =>
    e.defined('X', 'floatingRateNote', { start: DAY, maturity: '2035-01-15', floating: '3M', ...more });
  const fixing = e.event('fixing.published', { currency: 'USD', floating: '3M', date: DAY, ratePct: 3.6 });

  test('is at par under any shift until it is fixed, and then has the duration of its next reset', () => {
    const scene = holding(note());
    for (const shift of [0, 0.03]) expectWithin(1e-12, unitUnder(scene, 'X', shift), 1);
    expectWithin(1e-7, scene.when(fixing).risk().assets.duration, 90 / 365);
  });

  test('has a negative duration at a deep discount', () => {
    const scene = holding(note(), e.quote('X', DAY, '80'));
    expectWithin(1e-9, reportOf(scene, 'X').price, 80);
    expect(scene.risk().assets.duration).toBeLessThan(-0.5);
  });

  test('is bought with the interest of a fixing that comes later, and pays its margin', () => {
    const scene = start(
      note({ marginBp: 40 }),
      e.curveOn('2025-02-14'),
      e.trade('T', 'X', '1000000', '100', '2025-02-14'),
    );
    expect(scene.cash).not.toBe('-1003333.33');
    expect(scene.when(fixing).cash).toBe('-1003333.33');
    expect(scene.when(e.curveOn('2025-04-15')).cash).toBe('-993333.33');
  });
});

describe('debt with instalments', () => {
  const loan = (amortization, more = {}) =>
    e.defined('X', 'loan', { start: DAY, maturity: '2028-01-15', couponPct: 10, frequency: 1, amortization, ...more });

  test.each([
    [loan('level'), [402114.8, 402114.8, 402114.8]],
    [loan('linear'), [433333.33, 400000, 366666.67]],
    [loan('scheduled', { repayments: [{ date: '2027-01-15', principalPct: 40 }] }), [100000, 500000, 660000]],
    [e.defined('X', 'termDeposit', { start: DAY, maturity: '2025-04-15', ratePct: 4 }), [1010000]],
  ])('pays its schedule (%#)', (definition, flows) => {
    expect(received(holding(definition))).toEqual(flows);
  });

  test('is traded and redeemed on what is still owed', () => {
    const scene = start(
      loan('linear', { dayCount: '30/360' }),
      e.curveOn('2026-07-15'),
      e.trade('T', 'X', '300', '90', '2026-07-15'),
    );
    expect(scene.cash).toBe('-190');
    expect(
      received(scene.when(e.event('instrument.redeemed', { instrument: 'X', date: '2026-10-15', price: 50 }))),
    ).toEqual([115]);
  });
});

describe('a pass-through', () => {
  test('that is never prepaid pays the level instalment of the tables', () => {
    const flows = received(
      holding(e.pool('X', DAY, '2055-01-15', { couponPct: 6, mortgagePct: 6, prepayment: steady(0) })),
    );
    expect([flows.length, new Set(flows)]).toEqual([360, new Set([5995.51])]);
  });

  test('shortens as rates fall, and so has negative convexity', () => {
    const scene = holding(e.pool('X', DAY, '2055-01-15'));
    const { duration, convexity } = scene.risk().assets;
    expect(convexity).toBeLessThan(0);
    expect(scene.when(e.curveOn(DAY, 2)).risk().assets.duration).toBeLessThan(duration / 2);
  });

  test('pays by its published factor, and says when one is missing', () => {
    const scene = holding(e.pool('X', DAY, '2055-01-15', { couponPct: 6, mortgagePct: 6 }), e.curveOn('2025-02-15'));
    expect(scene.risk().warnings).toMatchObject([{ code: 'stand-in-factor' }]);
    expect([scene.when(e.factor('X', '2025-02-15', 0.9)).cash, scene.risk().warnings]).toEqual(['105000', []]);
    expect(scene.when(e.trade('T', 'X', '1000', '100', '2025-02-15')).cash).toBe('104100');
    expect(refusalOf(() => scene.when(e.factor('X', '2025-03-15', 0.95))).message).toMatch(/cannot grow/);
  });
});

test('equities and other assets are worth their price, with the duration that they are given', () => {
  const leibowitz = { beta: 1.2, correlation: 0.3, stockVolPct: 16, bondVolPct: 8, bondDuration: 5 };
  const scene = holding(e.defined('X', 'equity', { leibowitz }), e.quote('X', DAY, '42.5'));
  expect(scene.risk().assets).toMatchObject({ value: 42_500_000, duration: expect.closeTo(3.6, 10) });
  expectWithin(1e-4, gainUnder(scene, 0.01), -0.036 * 42_500_000);
  const other = holding(e.defined('X', 'otherAsset', {}));
  expect(other.positions().positions).toMatchObject([{ value: 1_000_000, duration: 0, price: '100' }]);
});

test("a yield beta scales duration, convexity and shifts, and an instrument's own outranks its sector's", () => {
  const scene = holding(e.bond('X', 0, '2035-01-13', { sector: 'municipal' }));
  const { value } = scene.risk().assets;
  const sector = { sector: 'municipal', beta: 0.8 };
  scene.when(e.policy({}, [], { yieldBetas: [sector] }));
  expect(scene.risk().assets).toMatchObject({
    value,
    duration: expect.closeTo(8, 9),
    convexity: expect.closeTo(64, 9),
  });
  expectWithin(1e-5, gainUnder(scene, 0.01), value * Math.expm1(-0.08));
  scene.when(e.policy({}, [], { yieldBetas: [sector, { instrument: 'X', beta: 1.2 }] }));
  expectWithin(1e-9, scene.positions().positions[0].duration, 12);
});

describe('liabilities', () => {
  test('a loss reserve has the published value and duration', () => {
    const payoutPct = [9.2, 16.19, 14.68, 15.12, 10.98, 8.91, 5.1, 4.27, 2.16, ...Array(13).fill(1.01), 0.26];
    const curve = { date: DAY, kind: 'zero', compounding: 'annual', points: [{ tenor: '1Y', ratePct: 9 }] };
    const block = { portfolio: 'fund', block: 'motor', kind: 'lossReserve', date: DAY, reserve: '1000', payoutPct };
    const { value, duration } = onCurve(curve, e.event('liabilities.modelled', block)).risk().liabilities;
    // The table's mid-years are exact halves. Dates are up to a day and a half away from them, and leap days add more.
    expectWithin(0.2, value, 689.14);
    expectWithin(0.003, duration, 3.7138);
    expect(refusalOf(() => start(e.event('liabilities.modelled', { ...block, payoutPct: [50, 40] }))).message).toMatch(
      /add up to 90/,
    );
  });

  test('annuities that earn the discount rate are worth their accounts, less any charges', () => {
    const block = (more) =>
      e.annuities(DAY, '1000000', '2035-01-15', { guaranteedPct: 100 * Math.expm1(0.04), ...more });
    expectWithin(0.5, start(block({})).risk().liabilities.value, 1e6);
    const charged = block({ surrenders: steady(100), surrenderChargesPct: [7] });
    expectWithin(0.01, start(charged).risk().liabilities.value, 930_000);
  });

  test('surrenders that are past do not follow later rates', () => {
    const scene = start(e.annuities(DAY, '1000000', '2035-01-15'), e.curveOn('2025-02-20'));
    const paid = scene.cash;
    expect(Number(paid)).toBeLessThan(-2500);
    expect(scene.when(e.curveOn('2025-02-21', 9)).cash).toBe(paid);
  });

  test('margins load the value, but not the cash that is paid', () => {
    const scene = start(e.liabilities(DAY, { '2026-01-15': '1000' }, { marginPct: 10, marginBp: 100 }));
    expectWithin(1e-7, scene.risk().liabilities.value, 1100 * Math.exp(-0.03));
    expect(scene.when(e.curveOn('2026-01-15')).cash).toBe('-1000');
  });

  test('future business counts in a going concern only, and is never cash', () => {
    const scene = start(e.liabilities(DAY, { '2026-01-15': '1000' }, { futureBusiness: true }));
    expect(scene.risk().liabilities.value).toBe(0);
    scene.when(e.policy({}, [], { liabilityBasis: 'going-concern' }));
    expectWithin(1e-7, scene.risk().liabilities.value, 1000 * Math.exp(-0.04));
    expect(scene.when(e.curveOn('2026-02-15')).cash).toBe('0');
  });
});

test('a shift of any shape is laid over zero rates by their term', () => {
  const scene = given(e.opened(), e.curveOn(DAY), e.liabilities(DAY, { '2027-01-15': '1000' }));
  expectWithin(1e-7, revalue(scene.valuation(), (years) => years / 100).liabilities, 1000 * Math.exp(-0.12));
  expect(refusalOf(() => revalue(scene.valuation(), () => NaN)).code).toBe('value-overflow');
});
