import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { conversionFactor } from '#instruments';
import { termsOf } from '../instruments/support.js';
import { day, expectWithin } from '../market/support.js';
import * as e from '../support/events.js';
import { refusalOf } from '../support/given.js';
import { describeWithReference, REFERENCE } from '../support/reference.js';
import { DAY, gainUnder, reportOf, start, unitUnder } from './support.js';

const factorOf = (rule, terms, delivery, notional = 6) =>
  conversionFactor(rule, termsOf('bond', terms), day(delivery), notional);
const LONG_FIRST = { frequency: 1, accrualStart: '2022-07-08', firstCoupon: '2023-08-15' };

test.each(
  [
    ['cme-month', 1.5, '2010-10-31', '2008-12-31', 0.9229],
    ['cme-month', 1.125, '2012-01-15', '2009-03-31', 0.8747],
    ['cme-month', 2.75, '2013-10-31', '2008-12-31', 0.8653],
    ['cme-quarter', 3.75, '2018-11-15', '2008-12-31', 0.8357],
    ['cme-quarter', 4.5, '2038-05-15', '2008-12-01', 0.7943],
    ['eurex', 0.5, '2028-02-15', '2022-09-12', 0.751436],
    ['eurex', 1.7, '2032-08-15', '2022-09-12', 0.685182, LONG_FIRST],
    ['eurex', 1.25, '2048-08-15', '2023-03-10', 0.565991, {}, 4],
  ].map((row) => [row]),
)('the published factor: %j', ([rule, couponPct, maturity, delivery, factor, more, notional]) => {
  expect(factorOf(rule, { couponPct, maturity, ...more }, delivery, notional)).toBe(factor);
});

// With the difference in millionths, when the first coupon is taken as regular.
const EUREX_ROWS = [
  'FGBL 20221208 DE0001102606 68',
  'FGBL 20230308 DE0001102606 44',
  'FGBL 20230608 DE0001102606 18',
  'FGBM 20221208 DE0001030740 183',
  'FGBM 20221208 DE0001141869 183',
  'FGBM 20230308 DE0001030740 131',
  'FGBM 20230308 DE0001141869 131',
  'FGBS 20221208 DE0001104891 15',
];
const BOBL = { frequency: 1, accrualStart: '2022-06-30', firstCoupon: '2023-10-15' };
const FIRST_COUPONS = {
  DE0001102606: LONG_FIRST,
  DE0001141869: BOBL,
  DE0001030740: BOBL,
};

describeWithReference("Eurex's list", () => {
  test('agrees for every German and French bond, but for those still in a long first coupon', () => {
    const text = readFileSync(
      join(REFERENCE, 'data/futures/Eurex-DeliverableBonds-and-Conversion-Factors.csv'),
      'utf8',
    );
    const rows = text.split(/\r?\n/).filter((line) => /^(FGB|FOA)/.test(line));
    // Delivery is on the tenth, or the next business day.
    const deliveries = { 20221208: '2022-12-12', 20230308: '2023-03-10', 20230608: '2023-06-12' };
    const differing = (known) =>
      rows.flatMap((row) => {
        const [contract, isin, coupon, maturity, factor] = row.split(';');
        const [product, , last] = contract.split(' ');
        const terms = { couponPct: Number(coupon), maturity: maturity.split('.').reverse().join('-'), ...known[isin] };
        const difference = factorOf('eurex', terms, deliveries[last], product === 'FGBX' ? 4 : 6) - Number(factor);
        return difference === 0 ? [] : [`${product} ${last} ${isin} ${Math.round(difference * 1e6)}`];
      });
    expect(rows).toHaveLength(57);
    expect(differing({})).toEqual(EUREX_ROWS);
    // The first day of interest of the last one, a Schatz, is not at hand.
    expect(differing(FIRST_COUPONS)).toEqual(EUREX_ROWS.slice(-1));
  });
});

const DELIVERY = '2025-06-20';
const basket = [e.bond('short', 6, '2040-08-15'), e.bond('long', 2, '2049-08-15')];
const market = (...events) =>
  start(basket, e.future('F', DELIVERY, ['short', 'long'], { initialMargin: '4000' }), ...events);
const codes = (scene) => scene.risk().warnings.map(({ code }) => code);

test("a future's price is the forward price over the factor", () => {
  const scene = start(
    e.bond('Z', 0, '2035-01-13'),
    e.future('F', '2026-01-15', [], { basket: [{ instrument: 'Z', factor: 0.5 }] }),
  );
  const report = reportOf(scene, 'F');
  expect(report).toMatchObject({ cheapest: 'Z', basket: [{ instrument: 'Z', factor: 0.5 }], basis: 0 });
  expectWithin(1e-10, report.price, 200 * Math.exp(-0.04 * 9));
  expectWithin(1e-10, report.duration, 9);
  expectWithin(1e-9, report.convexity, 81);
});

test('the cheapest bond is chosen again in each scenario', () => {
  const scene = market(e.future('S', DELIVERY, ['short']), e.future('L', DELIVERY, ['long']));
  const priceUnder = (id, shift) => reportOf(scene, id).price + unitUnder(scene, id, shift) / 1000;
  expect(reportOf(scene, 'F').cheapest).toBe('short');
  expectWithin(1e-9, priceUnder('F', 0.04), priceUnder('L', 0.04));
  expect(priceUnder('F', 0.04)).toBeLessThan(priceUnder('S', 0.04) - 1);
  expect(reportOf(scene.when(e.curveOn(DAY, 8)), 'F').cheapest).toBe('long');
});

test('a quote sets the basis, a new position shows no profit, and margin is cash', () => {
  const scene = market(e.deposit(DAY, '1000000'), e.quote('F', DAY, '118.5'), e.trade('T', 'F', '10', '118.5', DAY));
  expect(scene.risk().assets).toMatchObject({ value: 1_000_000, cash: 1_000_000, initialMargin: 40_000 });
  expect(scene.positions().positions).toMatchObject([{ price: '118.5', value: 0 }]);
  const expected = gainUnder(scene, -0.01);
  scene.when(e.curveOn(DAY, 3));
  expectWithin(0.01, Number(scene.cash), 1_000_000 + expected);
  expect(scene.when(e.quote('F', DAY, '120')).cash).toBe('1015000');
  expect(scene.when(e.trade('U', 'F', '-10', '121', DAY), e.curveOn('2025-02-03', 5)).cash).toBe('1025000');
});

test("a statement holds the margin up to its own day's price", () => {
  const scene = market(e.quote('F', DAY, '118'), e.statement(DAY, '500', { F: '-2' }));
  expect(scene.cash).toBe('500');
  expect(scene.when(e.curveOn('2025-01-16'), e.quote('F', '2025-01-16', '117')).cash).toBe('2500');
});

test('delivery is warned of, and a quote of that day is the final price', () => {
  const scene = market(e.deposit(DAY, '1000000'), e.trade('T', 'F', '1', '118', DAY));
  expect(codes(scene)).toEqual(['future-unquoted']);
  expect(codes(scene.when(e.quote('F', DAY, '118'), e.curveOn('2025-06-02')))).toEqual([
    'delivery-near',
    'future-quote-old',
  ]);
  scene.when(e.curveOn(DELIVERY), e.quote('F', DELIVERY, '119'), e.curveOn('2025-07-01', 7));
  expect([scene.cash, scene.risk().assets.dv01, codes(scene)]).toEqual(['1001000', 0, ['delivery-passed']]);
  expect(refusalOf(() => reportOf(scene, 'F')).message).toMatch(/"F" expired on 2025-06-20/);
});

test.each([
  [/"G" has an empty basket/, e.future('G', DELIVERY, [])],
  [/no instrument "nothing"/, e.future('G', DELIVERY, ['nothing'])],
  [/"G" cannot be written on "F", which is not a bond/, e.future('G', DELIVERY, ['F'])],
  [/"G" cannot be written on "short", which matures/, e.future('G', '2041-03-20', ['short'])],
  [/"F" trades in whole contracts/, e.trade('T', 'F', '1.5', '118', DAY)],
  [/"F" trades in whole contracts/, e.statement(DAY, '0', { F: '0.5' })],
  [/"F" ends on 2025-06-20/, e.trade('T', 'F', '1', '118', DELIVERY)],
  [/"F" is given as costPerContract/, e.policy({}, [{ instrument: 'F', costBp: 1 }])],
  [/"F" is of kind bondFuture/, e.event('instrument.redeemed', { instrument: 'F', date: DAY, price: 1 })],
  [/"O" has no volatility/, e.bondOption('O', 'long', 'put', '70', DELIVERY, { volPct: undefined })],
])('refused: %s', (message, event) => {
  expect(refusalOf(() => market(event)).message).toMatch(message);
});

test('contracts whose bonds were redeemed are named, until they are closed', () => {
  const scene = market(e.bondOption('O', 'long', 'put', '70', DELIVERY), e.statement(DAY, '0', { O: '1' }));
  scene.when(e.trade('T', 'F', '1', '118', DAY)).risk();
  for (const instrument of ['short', 'long']) {
    scene.when(e.event('instrument.redeemed', { instrument, date: '2025-03-03', price: 100 }));
  }
  expect(refusalOf(() => scene.risk()).report.unpriced).toMatchObject([
    { instrument: 'F', code: 'empty-basket' },
    { instrument: 'O', code: 'underlying-ended' },
  ]);
  scene.when(e.cancel('T'), e.trade('U', 'O', '-1', '0.5', DAY), e.curveOn('2025-07-01'));
  expect(scene.risk().assets.value).toBe(500);
});
