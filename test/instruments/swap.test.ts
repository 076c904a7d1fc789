import fc from 'fast-check';
import { parRatePct } from '#instruments';
import { DAY_COUNTS, dayText } from '#market';
import { curveOf, day, expectWithin, flatCurve, points, SEEDED } from '../market/support.js';
import { refusalOf } from '../support/given.js';
import { listed, noRates, swapOf, termsOf } from './support.js';

/** Rates with fixings by date, and the curves published so far, the last of which is today's. */
const ratesOf =
  (curves, fixingsPct = {}) =>
  () => ({
    curve: curves.at(-1),
    fixingPct: (_index, at) => fixingsPct[dayText(at)],
    curveInForce: (at) => curves.findLast((curve) => curve.date <= at),
  });

const projected = (terms, rates) => swapOf({ fixedPct: 0, ...terms }).project(day(terms.start), rates);
const firstFloating = (terms, rates) => projected(terms, rates).flows.find((flow) => flow.kind === 'floating').amount;

test('a swap at its par rate is worth nothing, whatever its terms', () => {
  const rates = points({ '3M': -0.5, '2Y': 1, '10Y': 3.5 });
  const curve = curveOf({ date: '2024-02-29', kind: 'par', frequency: 2, points: rates });
  const anyTerms = fc.record({
    frequency: fc.constantFrom(1, 2, 3, 4, 6, 12),
    dayCount: fc.constantFrom(...DAY_COUNTS),
    floating: fc.constantFrom('overnight', '3M', '6M'),
  });
  const property = fc.property(anyTerms, fc.nat(2000), fc.integer({ min: 7, max: 15_000 }), (some, wait, days) => {
    const terms = { ...some, start: dayText(curve.date + wait), maturity: dayText(curve.date + wait + days) };
    const fixedPct = parRatePct(termsOf('swap', { ...terms, fixedPct: 0 }), curve);
    const { flows, standInDays } = projected({ ...terms, fixedPct }, ratesOf([curve]));
    expectWithin(
      1e-13,
      flows.reduce((sum, flow) => sum + flow.amount * curve.discount(flow.day), 0),
      0,
    );
    expect(flows.map((flow) => flow.dueDay)).toEqual(flows.map((flow) => flow.dueDay).sort((a, b) => a - b));
    expect(standInDays).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test("a 30/360 fixed leg pays its days at February's end, unlike a bond", () => {
  const terms = { start: '2024-08-31', maturity: '2025-08-31', fixedPct: 3.6, frequency: 2, dayCount: '30/360' };
  const { flows } = projected(terms, ratesOf([flatCurve('2024-08-31', 4)]));
  expect(listed(flows.filter((flow) => flow.kind === 'coupon'))).toEqual([
    ['2025-02-28', 1.78],
    ['2025-08-31', 1.8],
  ]);
});

test('a swap that has ended has no flows, and needs no rates', () => {
  const swap = swapOf({ start: '2020-01-15', maturity: '2024-01-15', fixedPct: 3 });
  expect(swap.project(day('2024-01-15'), noRates).flows).toEqual([]);
});

describe('an overnight leg', () => {
  const overWeekend = { start: '2025-06-27', maturity: '2025-07-01' };
  const fixings = { '2025-06-27': 3.6, '2025-06-30': 7.2 };
  const today = flatCurve('2025-07-01', 9);

  test("takes each day with no fixing from that day's curve, and says which", () => {
    const rates = ratesOf([flatCurve('2025-06-27', 3.65), flatCurve('2025-06-29', 7.3), today], fixings);
    expectWithin(1e-15, firstFloating(overWeekend, rates), 1 - 1.0001 * Math.exp(0.0001) * Math.exp(0.0002) * 1.0002);
    expect(projected(overWeekend, rates).standInDays.map(dayText)).toEqual(['2025-06-28', '2025-06-29']);
  });

  test('carries a fixing over a weekend that is older than every curve', () => {
    expectWithin(1e-15, firstFloating(overWeekend, ratesOf([today], fixings)), 1 - 1.0001 ** 3 * 1.0002);
  });

  test('is refused when a day has neither a curve nor a recent fixing', () => {
    const refusal = refusalOf(() =>
      projected({ ...overWeekend, start: '2025-06-20' }, ratesOf([today], { '2025-06-20': 4 })),
    );
    expect(refusal.code).toBe('no-fixing');
    expect(refusal.message).toMatch(/"X" needs the USD overnight rate of 2025-06-25.*Publish the fixings/);
  });

  test("leaves today's rate to the curve", () => {
    const rates = ratesOf([flatCurve('2025-06-27', 3.65)], { '2025-06-27': 50 });
    expectWithin(1e-15, firstFloating(overWeekend, rates), 1 - Math.exp(0.0004));
  });
});

describe('a term leg', () => {
  const terms = { start: '2025-01-15', maturity: '2025-04-15', floating: '3M' };

  test.each([
    ['USD', 360],
    ['EUR', 360],
    ['CHF', 360],
    ['SEK', 360],
    ['GBP', 365],
    ['JPY', 365],
    ['CAD', 365],
    ['AUD', 365],
    ['MYR', 365],
    ['TWD', 365],
    ['RUB', 365],
  ])('in %s pays its fixing on ACT/%i', (currency, basis) => {
    const rates = ratesOf([flatCurve('2025-02-03', 9)], { '2025-01-15': 4 });
    expectWithin(1e-15, firstFloating({ ...terms, currency }, rates), (-0.04 * 90) / basis);
  });

  test("is fixed on its first day only once that day's fixing is published", () => {
    const curves = [flatCurve('2025-01-15', 3.65)];
    const kinds = (fixings) => projected(terms, ratesOf(curves, fixings)).flows.map((flow) => flow.kind);
    expect(kinds({})).toEqual(['coupon', 'reset', 'reset', 'floating']);
    expect(kinds({ '2025-01-15': 4 })).toEqual(['coupon', 'floating']);
  });

  test('takes a fixing of zero as a fixing', () => {
    const rates = ratesOf([flatCurve('2025-01-10', 5), flatCurve('2025-02-03', 9)], { '2025-01-15': 0 });
    expect(firstFloating(terms, rates)).toBe(0);
  });
});
