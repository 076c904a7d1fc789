import { curveOf, day, expectWithin, points } from '../market/support.js';
import { bondOf, calculate, noRates } from './support.js';

const annual = (couponPct, years, yieldPct) =>
  calculate({ couponPct, maturity: `${2020 + years}-01-15`, frequency: 1 }, '2020-01-15', { yieldPct });

const sum = (items, pick) => items.reduce((total, item) => total + pick(item), 0);

/** Printed figures are right to half of their last digit. */
const expectPrinted = (actual, printed) => expect(actual.toFixed(printed.split('.')[1].length)).toBe(printed);

test.each([
  [3, 3, 5, '94.5535', '2.910787', '2.772178', '8.6144', '10.4537'],
  [4, 10, 8, '73.1597', '8.118422', '7.517058', '74.9567', '71.2235'],
  [10, 12, 8, '115.0722', '7.805854', '7.227642', '77.6810', '73.2912'],
  [10.65, 5, 10.65, '100.0000', '4.125773', '3.728669', '18.9661', '18.8606'],
  [0, 10, 10, '38.5543', '10.000000', '9.090909', '100.0000', '90.9091'],
])(
  'a %d%% bond of %d years at %d%%',
  (couponPct, years, yieldPct, price, macaulay, modified, secondMoment, convexity) => {
    const answer = annual(couponPct, years, yieldPct);
    expectPrinted(answer.price, price);
    expectPrinted(answer.macaulayDuration, macaulay);
    expectPrinted(answer.modifiedDuration, modified);
    expectPrinted(answer.convexity, convexity);
    expectPrinted(answer.convexity * (1 + yieldPct / 100) ** 2 - answer.macaulayDuration, secondMoment);
  },
);

test('two bonds together have their value-weighted duration', () => {
  const both = [annual(4, 10, 8), annual(10, 12, 8)];
  expectPrinted(sum(both, (one) => one.price * one.macaulayDuration) / sum(both, (one) => one.price), '7.93');
});

test('a bond on rising spot rates has moments of 4.10 and 18.82', () => {
  const rates = points({ '1Y': 8, '2Y': 9.05, '3Y': 9.86, '4Y': 10.42, '5Y': 10.89 });
  const curve = curveOf({ date: '2020-01-15', kind: 'zero', compounding: 'annual', points: rates });
  const { flows } = bondOf({ couponPct: 10.65, maturity: '2025-01-15', frequency: 1 }).project(curve.date, noRates);
  const years = (flow) => Math.round((flow.day - curve.date) / 365);
  const moment = (power) => sum(flows, (flow) => years(flow) ** power * flow.amount * curve.discount(flow.day));
  expectPrinted(moment(1) / moment(0), '4.10');
  expectPrinted(moment(2) / moment(0), '18.82');
});

test('a loss reserve paid in mid-year is worth its strips', () => {
  const payments = [92, 161.9, 146.8, 151.2, 109.8, 89.1, 51, 42.7, 21.6, ...Array(13).fill(10.1), 2.6];
  const strips = payments.map((amount, year) => {
    const terms = { couponPct: 0, maturity: `${2020 + year}-07-15`, frequency: 1, dayCount: '30/360' };
    const { price, macaulayDuration } = calculate(terms, '2020-01-15', { yieldPct: 9 });
    return { value: (amount * price) / 100, macaulayDuration };
  });
  const value = sum(strips, (strip) => strip.value);
  expectPrinted(value, '689.14');
  expectPrinted(sum(strips, (strip) => strip.value * strip.macaulayDuration) / value, '3.7138');
});

test('the life insurer of Novović Burić and others (2018) has a duration gap of -6.58 years', () => {
  const [assets, liabilities, yieldPct] = [27_015_135.39, 17_637_423.58, 9.36];
  const held = [
    [505_272.49, 6.5, 2],
    [14_191_131.25, 7, 3],
    [443_891.25, 5, 20],
    [6_882_737.98, 6, 2],
    [60_400, 7, 10],
    [59_022.34, 0, 5],
    [261_031.94, 8, 14],
  ].map(([value, couponPct, years]) => [value, annual(couponPct, years, yieldPct)]);
  const inFourFifths = { couponPct: 0, maturity: '2020-10-19', frequency: 1, dayCount: '30/360' };
  const owed = [
    [17_099_287.78, annual(0, 14, yieldPct)],
    [490_771.08, calculate(inFourFifths, '2020-01-01', { yieldPct })],
  ];
  const weighted = (side, figure) => sum(side, ([value, answer]) => value * answer[figure]);
  const gap = (weighted(held, 'macaulayDuration') - weighted(owed, 'macaulayDuration')) / assets;

  expectPrinted(weighted(held, 'macaulayDuration') / assets, '2.294396');
  expectPrinted(weighted(owed, 'macaulayDuration') / liabilities, '13.595106');
  // -6.5814674985 in exact fractions, which lies too near a tie to compare at six places.
  expectPrinted(gap, '-6.5814674985');
  expectWithin(0.5, (weighted(owed, 'modifiedDuration') - weighted(held, 'modifiedDuration')) / 100, 1_625_816);
  expectPrinted(weighted(held, 'convexity') / assets, '9.6998');
  expectPrinted(weighted(owed, 'convexity') / liabilities, '170.267');
});

test.each([
  [{ couponPct: 0.5, maturity: '2028-02-15' }, '2022-09-12', 6, '0.751436'],
  [
    { couponPct: 1.7, maturity: '2032-08-15', accrualStart: '2022-07-08', firstCoupon: '2023-08-15' },
    '2022-09-12',
    6,
    '0.685182',
  ],
  [{ couponPct: 1.25, maturity: '2048-08-15' }, '2023-03-10', 4, '0.565991'],
])("Eurex's conversion factor for %j is its clean price at the notional yield", (terms, delivery, yieldPct, factor) => {
  expectPrinted(calculate({ ...terms, frequency: 1 }, delivery, { yieldPct }).price / 100, factor);
});

// Bloomberg's figures, as quoted in question 75003 of quant.stackexchange.com.
test.each([
  ['2023-03-24', '0.67403'],
  ['2023-07-14', '-0.08840'],
])('the 4%% gilt of 2060 has accrued, on %s, %s', (date, accrued) => {
  const gilt = bondOf({ couponPct: 4, maturity: '2060-01-22', calendar: 'UK', exDividendDays: 7 });
  expectPrinted(100 * gilt.pricing.accrued(day(date)), accrued);
});
