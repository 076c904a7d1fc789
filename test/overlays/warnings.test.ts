import { Book, riskReport } from '#risk';
import * as e from '../support/events.js';
import { refusalOf } from '../support/given.js';
import { DAY, start } from './support.js';

const [NEXT, DELIVERY] = ['2025-01-16', '2025-06-20'];
const market = (...events) =>
  start(e.bond('B', 4, '2032-02-15'), e.future('F', DELIVERY, ['B']), e.deposit(DAY, '900000000'), ...events);
const stated = (quantities, date = DAY) => e.statement(date, '900000000', quantities);
const option = (more) => e.bondOption('O', 'B', 'call', '100', DELIVERY, more);

/** The live book's codes after some events, once its report is seen to equal a fresh book's. */
function codes(scene, ...events) {
  const report = scene.when(...events).risk();
  expect(report).toEqual(riskReport(new Book(scene.ledger, 'fund').valuation()));
  return report.warnings.map(({ code }) => code);
}

describe('a future', () => {
  test('stated with no quote is warned of until that day is quoted, even once closed', () => {
    const scene = market(stated({ F: '1000' }));
    expect(codes(scene)).toEqual(['future-unquoted']);
    expect(codes(scene, e.curveOn(NEXT), e.quote('F', NEXT, '110'))).toEqual(['future-unquoted']);
    expect(codes(scene, e.trade('T', 'F', '-1000', '110', NEXT))).toEqual(['future-unquoted']);
    expect(codes(scene, e.quote('F', DAY, '110'))).toEqual([]);
    expect(scene.cash).toBe('900000000');
  });

  test("whose cheapest bond is first quoted later is warned of until the future's next quote", () => {
    const scene = market(e.quote('F', DAY, '110'), e.trade('T', 'F', '1000', '110', DAY));
    expect(codes(scene, e.curveOn(NEXT))).toEqual([]);
    expect(codes(scene, e.quote('B', NEXT, '98'))).toEqual(['basis-before-bond-quote']);
    expect(codes(scene, e.quote('F', NEXT, '110'))).toEqual([]);
  });

  test('is not warned of for the first quote of a bond that is not the cheapest', () => {
    const scene = market(e.bond('C', 4, '2032-02-15'), e.future('G', DELIVERY, ['B', 'C']), e.quote('B', DAY, '98'));
    scene.when(e.quote('G', DAY, '110'), e.trade('T', 'G', '1', '110', DAY), e.curveOn(NEXT));
    expect(codes(scene, e.quote('C', NEXT, '101'))).toEqual([]);
    expect(codes(scene, e.quote('C', NEXT, '95'))).toEqual(['basis-before-bond-quote']);
  });

  test('has an old quote after five days, and so has its statement', () => {
    const scene = market(e.quote('F', DAY, '110'), e.trade('T', 'F', '1', '110', DAY));
    expect(codes(scene, e.curveOn('2025-01-20'))).toEqual([]);
    expect(codes(scene, e.curveOn('2025-01-21'))).toEqual(['future-quote-old']);
    expect(codes(scene, stated({ F: '1' }, '2025-01-21'))).toEqual(['future-quote-old']);
    expect(codes(scene, e.curveOn('2025-01-22'), e.quote('F', '2025-01-22', '110'))).toEqual(['future-quote-old']);
    expect(codes(scene, e.quote('F', '2025-01-21', '110'))).toEqual([]);
  });

  test('quoted far from its basket is warned of: now, at its statement and at delivery', () => {
    const scene = market(stated({ F: '1' }));
    expect(codes(scene, e.quote('F', DAY, '1120'))).toEqual(['unusual-basis']);
    expect(codes(scene, e.curveOn(NEXT), e.quote('F', NEXT, '112'))).toEqual(['unusual-basis']);
    expect(codes(scene, e.quote('F', DAY, '112'))).toEqual([]);
    scene.when(e.curveOn(DELIVERY));
    expect(codes(scene, e.quote('F', DELIVERY, '1120'))).toEqual(['delivery-passed', 'unusual-basis']);
    expect(codes(scene, e.quote('F', DELIVERY, '112'))).toEqual(['delivery-passed']);
  });

  test.each([
    [{ instrument: 'B' }, ['unusual-terms']],
    [{ instrument: 'B', factor: 0.89 }, []],
    [{ instrument: 'annual' }, []],
  ])('under eurex with %j gives %j', (entry, expected) => {
    const scene = market(e.bond('annual', 4, '2032-02-15', { frequency: 1 }));
    scene.when(e.future('G', DELIVERY, [], { factorRule: 'eurex', basket: [entry] }), e.quote('G', DAY, '112'));
    expect(codes(scene, stated({ G: '1' }))).toEqual(expected);
  });
});

describe('an exercise date that has passed', () => {
  const DATE = '2025-03-03';
  const holding = (right, couponPct, price = '100', volBp = 90) =>
    market(e.bond('X', couponPct, '2045-03-03', { [right]: [{ date: DATE, price }], volBp }), stated({ X: '1000' }));

  test.each([
    ['calls', 7, e.event('instrument.redeemed', { instrument: 'X', date: DATE, price: 100 })],
    ['puts', 2, e.quote('X', DATE, '75')],
  ])('is warned of until its outcome is known: %s', (right, couponPct, outcome) => {
    const scene = holding(right, couponPct);
    expect(codes(scene, e.curveOn('2025-03-02'))).toEqual([]);
    expect(codes(scene, e.curveOn(DATE))).toEqual(['exercise-passed']);
    expect(codes(scene, e.curveOn('2025-06-02', couponPct))).toEqual(['exercise-passed']);
    expect(codes(scene, outcome)).toEqual([]);
  });

  test.each([
    ['calls', 2],
    ['puts', 7],
  ])('is passed over where exercise would lose: %s', (right, couponPct) => {
    expect(codes(holding(right, couponPct), e.curveOn(DATE))).toEqual([]);
  });

  test('or is still to come, has its price and volatility checked', () => {
    expect(codes(holding('calls', 5, '1'))).toEqual(['unusual-terms']);
    expect(codes(holding('puts', 5, '1000'))).toEqual(['unusual-terms']);
    expect(codes(holding('calls', 5, '100', 0.9))).toEqual(['unusual-volatility']);
    expect(codes(holding('calls', 5, '100', 0))).toEqual([]);
  });
});

test.each([
  ['F', '115', '11.5', '113'],
  ['O', '3', '300', '7'],
  ['share', '50', '5000', '55'],
  ['B', '99.7', '9.97', '99'],
])("a trade in %s far from its quote of %s is flagged, on the statement's day too", (id, quoted, slip, fair) => {
  const scene = market(option(), e.defined('share', 'equity', { duration: 3 }), e.quote(id, DAY, quoted), stated({}));
  expect(codes(scene, e.trade('T', id, '10', fair, DAY))).toEqual([]);
  expect(codes(scene, e.trade('U', id, '10', slip, DAY))).toEqual(['unusual-price']);
  expect(codes(scene, stated({}))).toEqual([]);
});

test('a surface with no publication in the currency is warned of, until one or a quote comes', () => {
  const held = () =>
    market(e.swaption('S', 'payer', 4, '2026-01-15', '2036-01-15', { volSurface: 'V' }), stated({ S: '1' }));
  const scene = held();
  expect(codes(scene, e.surface(DAY, 90, { currency: 'EUR' }))).toEqual(['stand-in-volatility']);
  expect(codes(scene, e.surface(DAY, 0.9))).toEqual(['unusual-volatility']);
  expect(codes(scene, e.surface(DAY, 90))).toEqual([]);
  expect(codes(held(), e.quote('S', DAY, '3'))).toEqual([]);
});

test('a volPct given as a fraction is warned of', () => {
  expect(codes(market(option({ volPct: 0.09 }), stated({ O: '1' })))).toEqual(['unusual-volatility']);
});

test('a beta for a sector that no instrument has is refused', () => {
  const scene = market(e.bond('M', 3, '2030-01-15', { sector: 'municipal' }));
  const { message } = refusalOf(() =>
    scene.when(e.policy({}, [], { yieldBetas: [{ sector: 'municpal', beta: 0.7 }] })),
  );
  expect(message).toMatch(/No instrument has the sector "municpal".*"municipal"/);
});

test('an option quoted under its intrinsic value is given a bound that can be quoted', () => {
  const scene = market(option({ strike: '90' }), stated({ O: '1' }), e.quote('O', DAY, '2'));
  const [{ message }] = refusalOf(() => scene.risk()).report.unpriced;
  const least = /The least is ([\d.]+\d), its intrinsic value/.exec(message)[1];
  expect(codes(scene, e.quote('O', DAY, least))).toEqual([]);
  scene.when(e.quote('O', DAY, (Number(least) - 1e-5).toFixed(6)));
  expect(refusalOf(() => scene.risk()).report.unpriced).toMatchObject([{ code: 'quote-not-fitted' }]);
});

test('a share above the highest price is told what to do', () => {
  const scene = market(e.defined('share', 'equity', { duration: 3 }));
  expect(refusalOf(() => scene.when(e.quote('share', DAY, '700000'))).message).toMatch(/one share.*smaller units/);
});
