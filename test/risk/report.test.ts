import { instrumentReport, riskReportSchema, targetsOf } from '#risk';
import * as e from '../support/events.js';
import { given, refusalOf } from '../support/given.js';

const DAY = '2025-01-01';
const near = (value, places = 8) => expect.closeTo(value, places);
const held = e.statement(DAY, '100', { Z: '1000' });
const owed = e.liabilities(DAY, { '2029-01-01': '800' });
const start = (...events) => given(e.opened(), e.curveOn(DAY, 4), e.bond('Z', 0, '2027-01-01'), ...events);

// The strip has 730 days to run. The liability has 1,461, and lies between the keys at 1,095 and 1,826 days.
const [YEARS, TO_5Y] = [1461 / 365, 366 / 731];
const [STRIP, L] = [1000 * Math.exp(-0.08), 800 * Math.exp(-0.04 * YEARS)];
const A = STRIP + 100;

test('the report of a strip and cash against one payment', () => {
  const key = (tenor, assets = 0, liabilities = 0) => ({
    tenor,
    assets: near(assets),
    liabilities: near(liabilities),
    gap: near(assets - (L / A) * liabilities),
    dv01: near((A * assets - L * liabilities) / 1e4),
  });
  const [duration, convexity] = [(2 * STRIP) / A, (4 * STRIP) / A];
  expect(start(held, owed).risk()).toEqual({
    ...{ portfolio: 'fund', date: DAY, position: 5, currency: 'USD', hasLimits: false },
    assets: {
      value: near(A),
      cash: 100,
      duration: near(duration),
      convexity: near(convexity),
      dv01: near(STRIP / 5e3),
    },
    liabilities: { value: near(L), duration: near(YEARS), convexity: near(YEARS ** 2), dv01: near((L * YEARS) / 1e4) },
    surplus: near(A - L),
    fundingRatio: near(A / L),
    durationGap: near(duration - (L / A) * YEARS),
    convexityGap: near(convexity - (L / A) * YEARS ** 2),
    keyRates: [
      ...['3M', '6M', '1Y'].map((tenor) => key(tenor)),
      ...[key('2Y', duration), key('3Y', 0, YEARS * (1 - TO_5Y)), key('5Y', 0, YEARS * TO_5Y)],
      ...['7Y', '10Y', '15Y', '20Y', '30Y', '50Y'].map((tenor) => key(tenor)),
    ],
    breaches: [],
    warnings: [],
  });
});

test("a policy's keys are flat before the first and after the last", () => {
  expect(start(held, owed, e.policy({}, [], { keyRates: ['30M', '3Y'] })).risk().keyRates).toMatchObject([
    { tenor: '30M', assets: near((2 * STRIP) / A), liabilities: 0 },
    { tenor: '3Y', assets: 0, liabilities: near(YEARS) },
  ]);
});

test.each([4, -1])('a payment 150 years away is discounted at the last forward rate, %d%%', (ratePct) => {
  const years = (150 * 365 + 36) / 365;
  const risk = start(e.curveOn(DAY, ratePct), e.liabilities(DAY, { '2175-01-01': '1000000000' })).risk();
  expect(risk.liabilities.value / (1e9 * Math.exp((-ratePct / 100) * years))).toBeCloseTo(1, 11);
  expect(risk.liabilities).toMatchObject({ duration: near(years), convexity: near(years ** 2) });
  expect(risk.keyRates.at(-1).liabilities).toBeCloseTo(years, 8);
});

test.each([1200, -1200, 1201, 9000])('a spread of %d bp is right to 1e-11 on the last day of an anchor', (spreadBp) => {
  const book = given(
    e.opened(),
    e.curveOn('2024-09-02', 0),
    e.liabilities(DAY, { '2026-05-15': '1e12' }, { spreadBp }),
  );
  book.risk();
  const { value } = book.when(e.curveOn('2025-05-15', 0)).risk().liabilities;
  expect(Math.abs(value / (1e12 * Math.exp(-spreadBp / 1e4)) - 1)).toBeLessThan(1e-11);
});

test('a trade too large to add exactly leaves nothing behind when it is cancelled', () => {
  const book = start(held);
  book.when(e.trade('T1', 'Z', '9e17', '90', DAY)).risk();
  expect(book.when(e.cancel('T1')).risk().assets.value).toBeCloseTo(A, 8);
});

describe('a portfolio that lacks something', () => {
  const riskOf = (...events) => riskReportSchema.parse(start(...events).risk());

  test('is refused with no curve, or none early enough', () => {
    expect(refusalOf(() => given(e.opened()).risk()).message).toMatch(/"USD" has no publication yet.*curve.published/);
    expect(refusalOf(() => start().risk({ asOf: '2024-12-31' })).message).toMatch(/on or before 2024-12-31/);
  });

  test('has null ratios when it is empty, and no breach', () => {
    const side = { value: 0, duration: null, convexity: null, dv01: 0 };
    const ratios = { fundingRatio: null, durationGap: null, convexityGap: null };
    expect(riskOf(e.policy({ durationGap: 0 }))).toMatchObject({
      assets: side,
      liabilities: side,
      ...ratios,
      breaches: [],
    });
  });

  test("has the assets' duration as its gap with no liabilities", () => {
    expect(riskOf(held)).toMatchObject({ fundingRatio: null, durationGap: near((2 * STRIP) / A) });
  });

  test('is in breach with liabilities and no assets', () => {
    const breaches = [{ limit: 'durationGap', value: null, bound: 9 }];
    expect(riskOf(owed, e.policy({ durationGap: 9 }))).toMatchObject({ fundingRatio: 0, durationGap: null, breaches });
  });
});

describe('limits', () => {
  test('are breached on either side of a band, and below a floor', () => {
    const limits = { durationGap: 0.5, keyRateGap: 1.335, minConvexityGap: 0, minCash: '100.01' };
    expect(start(held, owed, e.policy(limits)).risk().breaches).toEqual([
      { limit: 'durationGap', value: near((2 * STRIP - L * YEARS) / A), bound: 0.5 },
      { limit: 'keyRateGap', tenor: '2Y', value: near((2 * STRIP) / A), bound: 1.335 },
      { limit: 'keyRateGap', tenor: '5Y', value: near((-L * YEARS * TO_5Y) / A), bound: 1.335 },
      { limit: 'minConvexityGap', value: near((4 * STRIP - L * YEARS ** 2) / A), bound: 0 },
      { limit: 'minCash', value: 100, bound: 100.01 },
    ]);
  });

  test('are not breached by a value on the bound, or by missing a target', () => {
    const policy = e.policy({ durationGap: 2, minConvexityGap: 4, minCash: '0' }, [], { targets: { durationGap: 1 } });
    expect(start(e.statement(DAY, '0', { Z: '1000000' }), policy).risk().breaches).toEqual([]);
  });

  test('imply targets where none is given', () => {
    const limits = { durationGap: 0.2, keyRateGap: 0.4, minConvexityGap: -3, minCash: '50' };
    const implied = { durationGap: 0.1, keyRateGap: 0.3, minConvexityGap: -2, minCash: 55 };
    expect(targetsOf({ limits, targets: { keyRateGap: 0.3 } }, 1000)).toEqual(implied);
  });
});

describe('a block of liabilities', () => {
  const first = e.liabilities(DAY, { '2025-03-01': '10', '2025-06-01': '20', '2026-01-01': '40' });
  const second = e.liabilities('2025-06-01', { '2026-06-01': '70' });
  const figures = (risk) => [risk.assets.cash, risk.liabilities.value];

  test('is replaced only after the new date, and leaves other blocks alone', () => {
    const book = start(first, e.liabilities(DAY, { '2030-01-01': '-5' }, { block: 'premiums' }), second);
    expect(figures(book.when(e.curveOn(DAY, 0)).risk())).toEqual([0, 95]);
    expect(figures(book.when(e.curveOn('2025-07-01', 0)).risk())).toEqual([-30, 65]);
    expect(figures(book.risk({ asOf: '2025-05-31' }))).toEqual([0, 65]);
  });

  test('is replaced whole by a schedule of an earlier date that comes later', () => {
    const book = start(e.curveOn('2025-07-01', 0), first, second);
    expect(figures(book.when(e.liabilities('2025-02-01', { '2027-01-01': '1' })).risk())).toEqual([0, 1]);
  });
});

test('asOf leaves out everything dated later, and the present counts it', () => {
  const later = '2025-01-03';
  const book = start(held, e.trade('T1', 'Z', '500', '90', later), e.deposit(later, '1000'), e.quote('Z', later, '90'));
  expect(book.risk().assets).toMatchObject({ cash: 650, value: near(650 + 1350) });
  book.when(e.curveOn(later, 9), e.statement(later, '1'), e.liabilities(later, { '2030-01-01': '5' }));
  book.when(e.event('instrument.redeemed', { instrument: 'Z', date: later, price: '10' }));
  expect(book.risk({ asOf: '2025-01-02' })).toMatchObject({ date: DAY, surplus: near(A) });
});

test('portfolios share instruments and trade ids, and nothing else', () => {
  const other = { portfolio: 'other' };
  const book = start(e.opened({ ...other, curve: 'B' }), e.curveOn(DAY, 1, { curve: 'B' }), e.quote('Z', DAY, '90'));
  book.when(e.trade('T1', 'Z', '1000', '90', DAY), e.trade('T1', 'Z', '2000', '90', DAY, other));
  const values = () => [book.risk().assets.value, book.risk(other).assets.value];
  expect(values()).toEqual([near(0), near(0)]);
  book.when(e.curveOn(DAY, 2, { curve: 'B' }), e.cancel('T1'));
  expect(values()).toEqual([0, near(1800 * Math.expm1(-0.02))]);
});

describe('the other reports', () => {
  const book = () =>
    start(e.curveOn(DAY, 0), e.bond('N', 6, '2025-10-01'), e.statement(DAY, '7', { Z: 1000, N: 2000 }));
  const [accrued, duration] = [(3 * 92) / 182, (3 * 90 + 103 * 273) / 365 / 106];

  test('list positions by maturity, with clean prices and dirty values', () => {
    expect(book().positions()).toMatchObject({
      cash: '7',
      positions: [
        { instrument: 'N', quantity: '2000', price: '104.4835164835', value: near(2120), duration: near(duration) },
        { instrument: 'Z', maturity: '2027-01-01', price: '100', value: 1000, convexity: 4, dv01: 0.2 },
      ],
    });
  });

  test('net the future cash flows by day, with a swap at its forward rates', () => {
    const events = [e.swap('S', 3.6, DAY, '2026-01-01'), e.trade('T1', 'S', '1000', undefined, DAY), e.curveOn(DAY, 4)];
    expect(
      book()
        .when(events, e.liabilities(DAY, { '2025-10-01': '3000.5' }))
        .cashflows(),
    ).toEqual([
      { date: '2025-04-01', assets: '60', liabilities: '0', net: '60' },
      { date: '2025-10-01', assets: '2060', liabilities: '3000.5', net: '-940.5' },
      { date: '2026-01-01', assets: '-4.31', liabilities: '0', net: '-4.31' },
      { date: '2027-01-01', assets: '1000', liabilities: '0', net: '1000' },
    ]);
  });

  test('price one instrument, on the curve or at its quote', () => {
    const scene = book();
    expect(instrumentReport(scene.ledger, 'N')).toMatchObject({
      terms: { maturity: '2025-10-01', dayCount: 'ACT/ACT' },
      ...{ price: near(106 - accrued), accrued: near(accrued), duration: near(duration) },
    });
    expect(instrumentReport(scene.when(e.quote('N', DAY, '97.25')).ledger, 'N', 'USD').price).toBeCloseTo(97.25, 8);
  });

  test.each([
    ['no-curve', undefined],
    ['unknown-curve', 'UST'],
    ['currency-mismatch', 'EUR'],
  ])('refuse an instrument with %s for the curve %s', (code, curve) => {
    const { ledger } = start(e.curveOn(DAY, 1, { curve: 'B' }), e.curveOn(DAY, 1, { curve: 'EUR', currency: 'EUR' }));
    expect(refusalOf(() => instrumentReport(ledger, 'Z', curve)).code).toBe(code);
  });
});
