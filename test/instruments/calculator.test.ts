import fc from 'fast-check';
import { addMonths, dayText, isMonthEnd } from '#market';
import { day, expectWithin, SEEDED } from '../market/support.js';
import { refusalOf } from '../support/given.js';
import { anyBond } from './any-bond.js';
import { calculate } from './support.js';

const anyYieldPct = fc.integer({ min: -300, max: 2500 }).map((bp) => bp / 100);
const priced = anyBond.filter(({ terms, settlement }) => day(terms.maturity) - settlement > 3);

test('a yield gives a price that gives the yield', () => {
  const property = fc.property(priced, anyYieldPct, ({ terms, settlement }, yieldPct) => {
    const { price } = calculate(terms, dayText(settlement), { yieldPct });
    fc.pre(price > 0.01 && price < 10_000);
    expectWithin(1e-9, calculate(terms, dayText(settlement), { price }).yieldPct, yieldPct);
  });
  fc.assert(property, SEEDED);
});

test('modified duration and convexity are the slope and bend of the dirty price', () => {
  const property = fc.property(priced, anyYieldPct, ({ terms, settlement }, yieldPct) => {
    const [down, mid, up] = [-1e-3, 0, 1e-3].map((bump) =>
      calculate(terms, dayText(settlement), { yieldPct: yieldPct + bump }),
    );
    const dirty = mid.price + mid.accrued;
    expectWithin(1e-5, (down.price - up.price) / 2e-5 / dirty, mid.modifiedDuration);
    expectWithin(1e-3, (down.price - 2 * mid.price + up.price) / 1e-10 / dirty, mid.convexity);
  });
  fc.assert(property, SEEDED);
});

describe.each(['ACT/ACT', '30/360', '30E/360'])('on %s a regular period is one period of compounding', (dayCount) => {
  const maturities = ['2054-08-31', '2054-08-30', '2054-08-29', '2054-08-28', '2054-02-28', '2056-02-29', '2054-05-15'];

  test.each(maturities)('so on a coupon date a bond of %s that yields its coupon is at par', (maturity) => {
    for (const frequency of [1, 2, 3, 4, 6, 12]) {
      for (const periods of [1, 2, 3, 30 * frequency, 30 * frequency + 1]) {
        const date = dayText(addMonths(day(maturity), (-periods * 12) / frequency, isMonthEnd(day(maturity))));
        const at = (couponPct) => calculate({ couponPct, maturity, frequency, dayCount }, date, { yieldPct: 6 });
        expectWithin(1e-10, at(6).price, 100);
        expectWithin(1e-12, at(0).macaulayDuration, periods / frequency);
      }
    }
  });
});

describe("between coupons at February's end", () => {
  test.each([
    ['30/360', '2024-11-15', 75, 2],
    ['30/360', '2025-02-27', 177, 2],
    ['30/360', '2025-03-31', 30, 1],
    ['30E/360', '2024-11-15', 75, 2],
    ['30E/360', '2025-03-31', 32, 1],
  ])('%s on %s has run %i days of 180', (dayCount, date, days, coupons) => {
    const answer = calculate({ couponPct: 6, maturity: '2025-08-31', dayCount }, date, { yieldPct: 8 });
    const atNextCoupon = coupons === 1 ? 103 : 3 + 103 / 1.04;
    expectWithin(1e-12, answer.accrued, (3 * days) / 180);
    expectWithin(1e-12, answer.price + answer.accrued, atNextCoupon / 1.04 ** (1 - days / 180));
  });

  test('a 30E/360 period that has run past 180 days has no time left, never less', () => {
    const answer = calculate({ couponPct: 6, maturity: '2025-08-31', dayCount: '30E/360' }, '2025-08-29', {
      yieldPct: 8,
    });
    expect(answer.macaulayDuration).toBe(0);
    expectWithin(1e-12, answer.price + answer.accrued, 103);
  });
});

test('the yield compounds in the last period too', () => {
  const answer = calculate({ couponPct: 0, maturity: '2024-12-15' }, '2024-09-15', { price: '98.75' });
  expectWithin(1e-11, answer.yieldPct, 200 * ((100 / 98.75) ** (183 / 91) - 1));
});

test.each(['0.0001', '10000'])('an extreme price of %s has its yield', (price) => {
  const answer = calculate({ couponPct: 0, maturity: '2174-06-15', frequency: 1 }, '2024-06-15', { price });
  expectWithin(1e-11, answer.yieldPct, 100 * ((100 / Number(price)) ** (1 / 150) - 1));
});

describe('a question with no answer is refused', () => {
  const terms = { couponPct: 5, maturity: '2030-05-31' };

  test.each([
    [terms, '2025-01-15', {}, 'price', /Give one of yieldPct and price/],
    [terms, '2025-01-15', { price: 99, yieldPct: 5 }, 'price', /Give one of yieldPct and price/],
    [terms, '2025-01-15', { price: 0 }, 'price', /is not a price per 100/],
    [terms, '2025-01-15', { yieldPct: 425 }, 'yieldPct', /write 4\.25 for 4\.25%/],
    [terms, '2025-02-30', { yieldPct: 5 }, 'settleDate', /is not a date/],
    [terms, '2030-05-31', { yieldPct: 5 }, 'settleDate', /repaid on 2030-05-31\. Give an earlier/],
    [{ ...terms, couponPct: 0 }, '2030-05-30', { price: 1e-6 }, 'price', /No finite yield.*Check the price/],
    [{ ...terms, exDividendDays: 20 }, '2025-05-15', { price: 0.01 }, 'price', /No finite yield.*Check the price/],
    [{ ...terms, dayCount: '30/360' }, '2030-05-30', { price: 100 }, 'settleDate', /30\/360 counts no time.*earlier/],
    [
      { ...terms, accrualStart: '2031-01-01' },
      '2025-01-15',
      { price: 99 },
      'terms.accrualStart',
      /before the maturity/,
    ],
  ])('%j on %s with %j', (bond, date, asked, path, message) => {
    const [fault] = refusalOf(() => calculate(bond, date, asked)).faults;
    expect(fault).toMatchObject({ path, message: expect.stringMatching(message) });
  });
});
