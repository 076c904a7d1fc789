import {
  bond,
  cancel,
  curveOn,
  deposit,
  event,
  liabilities,
  opened,
  policy,
  quote,
  statement,
  trade,
} from '../support/events.js';
import { given } from '../support/given.js';

const fund = (terms = {}) =>
  given(
    opened(),
    curveOn('2024-06-03'),
    bond('B', 5, '2034-06-15', terms),
    statement('2024-06-03', '9000000', { B: '1000000' }),
  );
const codes = (scene, view) => scene.risk(view).warnings.map(({ code }) => code);
const said = (scene) =>
  scene
    .risk()
    .warnings.map(({ message }) => message)
    .join();
const corrected = (booked) => event('trade.corrected', booked.data);

test('a purchase ex-dividend is flagged once a statement hands it the coupon, until a statement after that coupon', () => {
  const scene = fund({ exDividendDays: 7 }).when(
    trade('T', 'B', '1000000', '100', '2024-06-11'),
    curveOn('2024-06-12'),
  );
  expect(codes(scene)).toEqual([]);
  scene.when(statement('2024-06-12', scene.cash, { B: '2000000' }));
  expect(said(scene)).toMatch(/25000\.00 too high: trade "T" .* coupon of 2024-06-15/);
  expect(codes(scene.when(curveOn('2024-06-17'), statement('2024-06-17', '0', { B: '2000000' })))).toEqual([]);
});

test('a sale that settles after a coupon is flagged once a statement drops the bond', () => {
  const scene = fund().when(
    trade('T', 'B', '-1000000', '100', '2024-06-13', { settleDate: '2024-06-18' }),
    curveOn('2024-06-14'),
  );
  expect(said(scene.when(statement('2024-06-14', scene.cash)))).toMatch(/25000\.00 too low/);
});

test("that flag follows a correction of the dropped bond's terms, and another bond's costs no valuation", () => {
  const scene = fund().when(
    bond('OTHER', 3, '2030-06-15'),
    trade('T', 'B', '-1000000', '100', '2024-06-13', { settleDate: '2024-06-18' }),
    curveOn('2024-06-14'),
    statement('2024-06-14', '0'),
  );
  const correction = (...terms) => event('instrument.corrected', bond(...terms).data);
  const { sheet } = scene.valuation();
  expect(scene.when(correction('OTHER', 4, '2030-06-15')).valuation().sheet).toBe(sheet);
  expect(said(scene.when(correction('B', 6, '2034-06-15')))).toMatch(/30000\.00 too low/);
});

test('cash in the wrong century is flagged until it is reversed', () => {
  const scene = fund().when(deposit('2204-06-03', '5000000'));
  expect(said(scene)).toMatch(/Cash of 5000000 is dated 2204-06-03/);
  expect(codes(scene, { asOf: '2024-06-03' })).toEqual([]);
  expect(codes(scene.when(deposit('2204-06-03', '-5000000')))).toEqual([]);
});

test('a trade in the wrong century is flagged until it is corrected', () => {
  const scene = fund().when(bond('C', 4, '2250-01-01'), trade('T', 'C', '1000', '100', '2204-06-04'));
  expect(codes(scene)).toEqual(['dated-ahead']);
  expect(codes(scene.when(corrected(trade('T', 'C', '1000', '100', '2024-06-04'))))).toEqual([]);
});

test.each(['1.0025', '0', '1002.5'])(
  'a price of %s for a bond near par is flagged until the trade is cancelled',
  (price) => {
    const scene = fund().when(trade('T', 'B', '1000', price, '2024-06-04'));
    expect([codes(scene), codes(scene.when(cancel('T')))]).toEqual([['unusual-price'], []]);
  },
);

test('a low price is no slip for a long strip, or for a bond that is quoted there', () => {
  const scene = fund().when(bond('Z', 0, '2074-06-15'), trade('T1', 'Z', '1000', '13', '2024-06-04'));
  expect(codes(scene.when(quote('B', '2024-06-03', '45'), trade('T2', 'B', '1000', '44', '2024-06-04')))).toEqual([]);
});

test('what a statement absorbs after it was recorded is flagged, until the next statement', () => {
  const scene = fund().when(
    trade('T', 'B', '1000', '100', '2024-06-04'),
    curveOn('2024-06-04'),
    statement('2024-06-04', '1', { B: '1001000' }),
  );
  expect(codes(scene)).toEqual([]);
  scene.when(cancel('T'), deposit('2023-06-04', '100'), deposit('2024-06-04', '100'));
  expect(said(scene)).toMatch(/include 2 later events dated within it, the last at position 9/);
  expect(codes(scene.when(statement('2024-06-04', '1', { B: '1000000' })))).toEqual([]);
});

test('a date before the first statement is flagged', () => {
  expect(codes(fund().when(curveOn('2024-05-31')), { asOf: '2024-05-31' })).toEqual(['before-first-statement']);
});

test('a date before all liabilities is flagged, but not one before a further block', () => {
  const scene = fund().when(
    curveOn('2024-06-04'),
    liabilities('2024-06-04', { '2034-01-01': '1000' }),
    liabilities('2024-06-10', { '2034-01-01': '1000' }, { block: 'new business' }),
  );
  expect(codes(scene, { asOf: '2024-06-03' })).toEqual(['before-first-schedule']);
  expect(codes(scene, { asOf: '2024-06-04' })).toEqual([]);
});

test('a schedule from the far future, or one that replaces a later one, is flagged', () => {
  const scene = () => fund().when(liabilities('2024-06-01', { '2034-01-01': '1000' }));
  expect(codes(scene().when(liabilities('2024-06-03', { '2050-01-01': '1000' })))).toEqual([]);
  expect(codes(scene().when(liabilities('2042-06-03', { '2050-01-01': '1000' })))).toEqual(['dated-ahead']);
  expect(codes(scene().when(liabilities('2024-05-01', { '2050-01-01': '1000' })))).toEqual(['older-schedule']);
});

test.each([
  ['given as a fraction', curveOn('2024-06-04', 0.04), ['unusual-curve']],
  ['ten times too high', curveOn('2024-06-04', 42.5), ['unusual-curve']],
  ['cut to its first point', curveOn('2024-06-04', 4, { points: [{ tenor: '3M', ratePct: 4 }] }), ['unusual-curve']],
  ['up by 100 bp', curveOn('2024-06-04', 5), []],
])('a curve %s gives %j', (_name, curve, expected) => {
  expect(codes(fund().when(curve))).toEqual(expected);
});

test('a report says whether there are limits to breach', () => {
  const scene = fund();
  expect([scene.risk().hasLimits, scene.when(policy({ durationGap: 50 })).risk().hasLimits]).toEqual([false, true]);
});

test('a fill of a proposal that is not known is booked and flagged', () => {
  const scene = fund().when(trade('T', 'B', '1000', '100', '2024-06-04', { proposal: 'P-7' }));
  expect([codes(scene), scene.positions().positions[0].quantity]).toEqual([['unknown-proposal'], '1001000']);
});
