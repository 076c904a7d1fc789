import fc from 'fast-check';
import { Decimal } from '#basics';
import { flowsForBuyer, spreadFor } from '#instruments';
import { dayText } from '#market';
import { day, expectWithin, flatCurve, SEEDED } from '../market/support.js';
import { anyBond } from './any-bond.js';
import { bondOf, listed, noRates } from './support.js';

const bought = (bond, date) => listed(flowsForBuyer(bond, day(date), noRates));
const accrued = (bond, date) => 100 * bond.pricing.accrued(day(date));

describe('coupons', () => {
  test.each(['30/360', '30E/360'])("a regular %s period pays rate/frequency, at February's end too", (dayCount) => {
    expect(bought(bondOf({ couponPct: 6, maturity: '2025-02-28', dayCount }), '2023-09-01')).toEqual([
      ['2024-02-29', 3],
      ['2024-08-31', 3],
      ['2025-02-28', 3],
      ['2025-02-28', 100],
    ]);
  });

  test.each([
    ['30/360', { accrualStart: '2024-11-30' }, ['2025-02-28', 0.88]],
    ['30/360', { accrualStart: '2024-02-29', firstCoupon: '2025-02-28' }, ['2025-02-28', 3.6]],
    ['30E/360', { accrualStart: '2024-02-29', firstCoupon: '2025-02-28' }, ['2025-02-28', 3.59]],
    ['30/360', { accrualStart: '2024-08-31', firstCoupon: '2025-02-28' }, ['2025-02-28', 1.8]],
  ])('a first %s period of %j pays its days, unless it is regular', (dayCount, stub, first) => {
    expect(bought(bondOf({ couponPct: 3.6, maturity: '2026-08-31', dayCount, ...stub }), '2020-01-01')[0]).toEqual(
      first,
    );
  });

  test('a bill pays its face alone, and nothing once it has matured', () => {
    const bill = bondOf({ couponPct: 0, maturity: '2024-12-25', calendar: 'UK' });
    expect(bought(bill, '2024-12-26')).toEqual([['2024-12-27', 100]]);
    expect(bought(bill, '2024-12-27')).toEqual([]);
  });

  test('a coupon that a calendar moves stays accrued, and goes to the buyer, until it is paid', () => {
    const bond = bondOf({ couponPct: 3.68, maturity: '2025-09-30', calendar: 'TARGET' });
    for (const date of ['2024-03-31', '2024-04-01']) {
      expectWithin(1e-12, accrued(bond, date), 1.84);
      expect(bought(bond, date)[0]).toEqual(['2024-04-02', 1.84]);
    }
    expectWithin(1e-12, accrued(bond, '2024-04-02'), (1.84 * 2) / 183);
  });

  test('an ex-dividend buyer forgoes the coupon but not the principal', () => {
    const bond = bondOf({ couponPct: 3.65, maturity: '2025-06-15', dayCount: 'ACT/365F', exDividendDays: 10 });
    expect(bought(bond, '2025-06-04')).toEqual([
      ['2025-06-15', 1.82],
      ['2025-06-15', 100],
    ]);
    expect(bought(bond, '2025-06-05')).toEqual([['2025-06-15', 100]]);
    expectWithin(1e-12, accrued(bond, '2025-06-04'), 1.71);
    expectWithin(1e-12, accrued(bond, '2025-06-05'), -0.1);
  });

  test('a settlement amount that ends in half a cent is exact', () => {
    const { pricing } = bondOf({ couponPct: 0.1, maturity: '2030-01-15', dayCount: '30/360' });
    const amount = pricing.settlementAmount(new Decimal(-1800), new Decimal('99.1'), day('2024-01-16'));
    expect(amount.toString()).toBe('-1783.805');
  });
});

describe('a redemption', () => {
  const terms = { couponPct: 3.6, maturity: '2026-06-15', dayCount: '30/360' };

  test.each([
    [
      'between coupons pays accrued interest',
      {},
      '2024-07-15',
      '101',
      [
        ['2024-06-15', 1.8],
        ['2024-07-15', 0.3],
        ['2024-07-15', 101],
      ],
    ],
    [
      'on a coupon date pays that coupon once',
      {},
      '2024-06-15',
      '102.5',
      [
        ['2024-06-15', 1.8],
        ['2024-06-15', 102.5],
      ],
    ],
    [
      'at nothing still pays accrued interest',
      {},
      '2024-06-05',
      '0',
      [
        ['2024-06-05', 1.7],
        ['2024-06-05', 0],
      ],
    ],
    ['of a strip pays the price alone', { couponPct: 0 }, '2024-07-15', '40', [['2024-07-15', 40]]],
    ['before interest starts pays none', { accrualStart: '2024-08-01' }, '2024-07-15', '100', [['2024-07-15', 100]]],
    [
      'in a long first period pays it all so far',
      { accrualStart: '2024-01-15', firstCoupon: '2024-12-15' },
      '2024-07-15',
      '100',
      [
        ['2024-07-15', 1.8],
        ['2024-07-15', 100],
      ],
    ],
    [
      'before a moved coupon pays that coupon with it',
      { calendar: 'US' },
      '2024-06-15',
      '100',
      [
        ['2024-06-15', 1.8],
        ['2024-06-15', 100],
      ],
    ],
    [
      'on the day of a moved coupon pays the days since too',
      { calendar: 'US' },
      '2024-06-17',
      '100',
      [
        ['2024-06-17', 1.8],
        ['2024-06-17', 0.02],
        ['2024-06-17', 100],
      ],
    ],
    [
      'at maturity replaces the principal',
      { maturity: '2024-06-15' },
      '2024-06-15',
      '35',
      [
        ['2024-06-15', 1.8],
        ['2024-06-15', 35],
      ],
    ],
  ])('%s', (_name, more, date, price, flows) => {
    const bond = bondOf({ ...terms, ...more }, { date, price });
    expect(bought(bond, '2024-02-01')).toEqual(flows);
    expect(dayText(bond.lastDay)).toBe(date);
    expect(bought(bond, date)).toEqual([]);
  });

  test('after the maturity changes nothing', () => {
    const bond = bondOf({ ...terms, maturity: '2024-06-15' }, { date: '2024-07-01', price: '50' });
    expect(bought(bond, '2024-02-01')).toEqual([
      ['2024-06-15', 1.8],
      ['2024-06-15', 100],
    ]);
  });

  test('pays its interest to the seller of a bond that had gone ex-dividend', () => {
    const bond = bondOf({ ...terms, exDividendDays: 10 }, { date: '2024-06-10', price: '100' });
    expect(bought(bond, '2024-06-04')).toEqual([
      ['2024-06-10', 1.75],
      ['2024-06-10', 100],
    ]);
    expect(bought(bond, '2024-06-05')).toEqual([['2024-06-10', 100]]);
  });
});

describe('for any bond', () => {
  test('the flows after a day are the same whatever was asked before', () => {
    const property = fc.property(anyBond, ({ terms, start, settlement }) => {
      const [early, late] = [bondOf(terms), bondOf(terms)];
      const all = early.project(start, noRates).flows;
      const rest = all.filter((flow) => flow.day > settlement);
      expect(late.project(settlement, noRates).flows).toEqual(rest);
      expect(early.project(settlement, noRates).flows).toEqual(rest);
      expect(late.project(start, noRates).flows).toEqual(all);
    });
    fc.assert(property, SEEDED);
  });

  test('payments and ex-dates are in order, redeemed or not, which holdings rely on', () => {
    const property = fc.property(anyBond, fc.boolean(), ({ terms, start, settlement }, isCalled) => {
      const bond = bondOf(terms, isCalled ? { date: dayText(settlement), price: '100' } : undefined);
      const { flows } = bond.project(start - 1, noRates);
      for (const days of [flows.map((flow) => flow.day), flows.map((flow) => flow.exDay)]) {
        expect(days).toEqual(days.toSorted((a, b) => a - b));
      }
      expect(flows.at(-1)).toMatchObject({ kind: 'principal', day: bond.lastDay, amount: 1 });
    });
    fc.assert(property, SEEDED);
  });

  test('the spread that made a value is found again', () => {
    const property = fc.property(
      anyBond,
      fc.integer({ min: -2000, max: 10_000 }),
      ({ terms, settlement }, spreadBp) => {
        const flows = flowsForBuyer(bondOf(terms), settlement, noRates);
        const [curve, spread] = [flatCurve(dayText(settlement), 3), spreadBp / 10_000];
        const worth = (flow) =>
          flow.amount * curve.discount(flow.day) * Math.exp((-spread * (flow.day - settlement)) / 365);
        expectWithin(
          1e-11,
          spreadFor(
            flows,
            curve,
            flows.reduce((sum, flow) => sum + worth(flow), 0),
          ),
          spread,
        );
      },
    );
    fc.assert(property, SEEDED);
  });
});

test('no spread gives a value that is not above zero, or a value to no flows', () => {
  const curve = flatCurve('2024-06-28', 3);
  const flows = flowsForBuyer(bondOf({ couponPct: 4, maturity: '2030-01-15' }), curve.date, noRates);
  expect([spreadFor(flows, curve, 0), spreadFor(flows, curve, -0.1), spreadFor([], curve, 1)]).toEqual([NaN, NaN, NaN]);
});
