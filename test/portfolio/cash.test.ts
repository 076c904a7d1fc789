import {
  bond,
  cancel,
  curveOn,
  deposit,
  event,
  liabilities,
  opened,
  statement,
  swap,
  trade,
} from '../support/events.js';
import { given } from '../support/given.js';
import { retyped } from './recording.js';

const fiveYear = bond('5Y', 4, '2029-02-15');
const corrected = (...terms) => retyped('trade.corrected', trade(...terms));
const quantities = (book) => book.positions().positions.map(({ instrument, quantity }) => [instrument, quantity]);

test('a cancelled trade takes its coupons with it', () => {
  const book = given(opened(), fiveYear, deposit('2024-02-15', '1000000'), curveOn('2024-09-01'));
  expect(book.when(trade('T1', '5Y', '500000', '100', '2024-02-15')).cash).toBe('510000');
  expect(book.when(cancel('T1')).cash).toBe('1000000');
});

describe('a trade', () => {
  const start = () => given(opened(), fiveYear, curveOn('2024-05-15'));

  test('costs its price, the interest accrued at settlement and its fees, from the moment it is booked', () => {
    // 92 of 182 days of a 20,000 coupon are 10,109.89.
    const book = start().when(
      trade('T1', '5Y', '1000000', '99.5', '2024-05-16', { settleDate: '2024-05-17', fees: 25 }),
    );
    expect(book.cash).toBe('-1005134.89');
    expect(quantities(book)).toEqual([['5Y', '1000000']]);
  });

  test('that sells pays its fees too, and gives up the coupons after settlement', () => {
    const book = start().when(statement('2024-01-31', '0', { '5Y': '1000000' }));
    book.when(trade('T1', '5Y', '-400000', '101', '2024-02-15', { fees: '10' }), curveOn('2024-08-15'));
    expect(book.cash).toBe(String(20_000 + 404_000 - 10 + 12_000));
  });

  test('is replaced whole by its correction, even into another instrument', () => {
    const book = start().when(
      bond('bill', 0, '2025-01-01'),
      trade('T1', '5Y', '1000', '100', '2024-02-15', { fees: 5 }),
    );
    expect(book.cash).toBe('-1005');
    expect(book.when(corrected('T1', 'bill', '2000', '97', '2024-03-01')).cash).toBe('-1940');
    expect(quantities(book)).toEqual([['bill', '2000']]);
  });

  test('can be booked again after it is cancelled', () => {
    const book = start().when(trade('T1', '5Y', '1000', '100', '2024-02-15'), cancel('T1'));
    expect(book.when(trade('T1', '5Y', '3000', '100', '2024-02-15')).cash).toBe('-3000');
  });

  test('costs what the corrected terms of its bond make it cost', () => {
    const book = start().when(trade('T1', '5Y', '182000', '100', '2024-05-15'));
    expect(book.cash).toBe('-183800');
    expect(book.when(retyped('instrument.corrected', bond('5Y', 6, '2029-02-15'))).cash).toBe('-184700');
  });

  test.each([
    ['USD', '1000', '100.0005', '-1000.01'],
    ['USD', '-1000', '100.0005', '1000.01'],
    ['USD', '1000', '100.00049999999999999999', '-1000'],
    ['USD', '900000000000000001', '100.5', '-904500000000000001.01'],
    ['JPY', '1000', '100.05', '-1001'],
    ['KWD', '1000', '100.00005', '-1000.001'],
  ])('in %s of %s at %s leaves %s', (currency, quantity, price, cash) => {
    const book = given(opened({ currency }), bond('bill', 0, '2025-01-01', { currency }));
    book.when(curveOn('2024-05-15', 4, { currency }), trade('T1', 'bill', quantity, price, '2024-05-15'));
    expect(book.cash).toBe(cash);
  });
});

describe('a statement', () => {
  const start = () => given(opened(), fiveYear, curveOn('2024-03-01'));
  const buy = (id, date) => trade(id, '5Y', '1820', '100', date);

  test('includes what was recorded before it on its own day, and not what was recorded after', () => {
    const book = start().when(buy('T1', '2024-02-15'), deposit('2024-02-15', '7'));
    book.when(statement('2024-02-15', '5000', { '5Y': '1820' }), buy('T2', '2024-02-15'), deposit('2024-02-15', '1'));
    expect([book.cash, quantities(book)]).toEqual(['3181', [['5Y', '3640']]]);
  });

  test('includes a trade of its own day that is corrected or cancelled later', () => {
    const book = start().when(buy('T1', '2024-02-15'), statement('2024-02-15', '5000'));
    expect(book.when(corrected('T1', '5Y', '9000', '100', '2024-02-15')).cash).toBe('5000');
    expect(book.when(cancel('T1')).cash).toBe('5000');
  });

  test('includes whatever is dated before it, however late it is recorded', () => {
    const book = start().when(statement('2024-02-15', '5000'), buy('T1', '2024-02-14'), deposit('2024-01-01', '9'));
    expect([book.cash, quantities(book)]).toEqual(['5000', []]);
  });

  test('that comes late keeps the trades dated after it', () => {
    expect(start().when(buy('T1', '2024-02-15'), statement('2024-02-14', '5000')).cash).toBe('3180');
  });

  test('gives way to one of the same or a later date, and not to an earlier one', () => {
    const book = start().when(statement('2024-02-20', '1'));
    expect(book.when(statement('2024-02-19', '2')).cash).toBe('1');
    expect(book.when(statement('2024-02-20', '3')).cash).toBe('3');
  });

  test.each([
    ['2024-02-14', '15'],
    ['2024-02-15', '0'],
  ])('of %s leaves %s of the flows of 15 February to count', (date, cash) => {
    const book = start().when(liabilities('2024-01-01', { '2024-02-15': '5' }), statement(date, '0', { '5Y': '1000' }));
    expect(book.cash).toBe(cash);
  });

  test('adds up the lines of one instrument', () => {
    const positions = ['100', '250.5'].map((quantity) => ({ instrument: '5Y', quantity }));
    expect(quantities(start().when(statement('2024-03-01', '0', {}, { positions })))).toEqual([['5Y', '350.5']]);
  });
});

describe('derived cash', () => {
  const holding = (instrument) =>
    given(opened(), instrument, statement('2024-01-02', '0', { [instrument.data.instrument]: '1000000' }));
  const redeemed = (date, price) => event('instrument.redeemed', { instrument: '5Y', date, price });

  test('takes a coupon on its date, the face at maturity, and no interest', () => {
    const book = holding(fiveYear);
    const cashOn = (date) => book.when(curveOn(date)).cash;
    const dates = ['2024-02-14', '2024-02-15', '2029-02-15', '2035-01-01'];
    expect(dates.map(cashOn)).toEqual(['0', '20000', '1220000', '1220000']);
    expect(quantities(book)).toEqual([]);
  });

  test('takes the price and accrued interest of a redemption, and nothing after it', () => {
    const book = holding(fiveYear).when(curveOn('2026-01-01'));
    expect(book.when(redeemed('2024-05-16', '102')).cash).toBe(String(20_000 + 10_000 + 1_020_000));
    expect(book.when(redeemed('2024-08-15', '40')).cash).toBe(String(40_000 + 400_000));
    expect(quantities(book)).toEqual([]);
  });

  test.each([
    // 174 of 182 days are accrued, and the coupon of 1,820 follows. A day later, 7 days are given back in its place.
    ['2024-08-07', '-90920'],
    ['2024-08-08', '-90930'],
  ])('of a buyer on %s, around the ex-dividend date, is %s', (date, cash) => {
    const book = given(opened(), bond('gilt', 4, '2029-02-15', { exDividendDays: 7 }), curveOn('2024-08-15'));
    expect(book.when(trade('T1', 'gilt', '91000', '100', date)).cash).toBe(cash);
  });

  test('leaves the coupon with one who sells ex-dividend', () => {
    const book = holding(bond('gilt', 4, '2029-02-15', { exDividendDays: 7 })).when(curveOn('2024-02-10', 0));
    book.when(trade('T1', 'gilt', '-1000000', '100', '2024-02-10'));
    expect(book.positions().positions).toMatchObject([{ quantity: '0', value: 20_000 }]);
    // 5 of 184 days, 543.48, went back to the buyer.
    expect(book.when(curveOn('2024-02-15')).cash).toBe('1019456.52');
  });

  test("takes a swap's net payment, at the curve's rate until there is a fixing", () => {
    const book = given(opened(), swap('S', 5, '2024-01-02', '2024-04-02', { floating: '3M' }), curveOn('2024-01-02'));
    expect(book.when(trade('T1', 'S', '3600000', undefined, '2024-01-02', { fees: '100' })).cash).toBe('-100');
    const standIn = 3_600_000 * Math.expm1((0.04 * 91) / 366);
    expect(book.when(curveOn('2024-04-02', 9)).risk().assets.cash).toBeCloseTo(45_500 - standIn - 100, 5);
    book.when(event('fixing.published', { currency: 'USD', floating: '3M', date: '2024-01-02', ratePct: 3 }));
    expect(book.cash).toBe(String(45_500 - 27_300 - 100));
  });

  test('keeps every digit of movements and benefits', () => {
    const book = given(opened(), curveOn('2024-03-01'), deposit('2024-01-01', '900000000000000.1'));
    expect(book.when(deposit('2024-01-01', 0.2)).cash).toBe('900000000000000.3');
    book.when(
      liabilities('2024-01-01', { '2024-02-01': '400000000000000.01', '2024-03-01': '0.02', '2024-03-02': '1' }),
    );
    expect(book.cash).toBe('500000000000000.27');
    expect(book.when(curveOn('2024-03-02')).cash).toBe('499999999999999.27');
  });
});
