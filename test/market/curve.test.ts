import fc from 'fast-check';
import { addMonths, addTenor, dayText } from '#market';
import { curveOn } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { curveOf, day, expectWithin, points, SEEDED } from './support.js';

const par = (date, rates, frequency = 2) => curveOf({ date, kind: 'par', frequency, points: points(rates) });
const zero = (date, rates, compounding = 'continuous') =>
  curveOf({ date, kind: 'zero', compounding, points: points(rates) });

const anyDate = fc.integer({ min: day('1990-01-01'), max: day('2090-01-01') }).map(dayText);
const anyRates = fc
  .tuple(
    fc.integer({ min: -150, max: 1200 }),
    fc.integer({ min: -100, max: 100 }),
    fc.shuffledSubarray([1, 2, 3, 5, 7, 10, 20, 30, 50], { minLength: 1 }),
  )
  .map(([levelBp, slopeBp, years]) => years.map((count) => [count, (levelBp + slopeBp * (1 - 1 / count)) / 100]));
const byTenor = (rates) => Object.fromEntries(rates.map(([years, ratePct]) => [`${years}Y`, ratePct]));

describe('a curve reprices its quotes', () => {
  test('par points, in any order', () => {
    const property = fc.property(anyDate, anyRates, fc.constantFrom(2, 3, 4, 6, 12), (date, rates, frequency) => {
      const curve = par(date, { ...byTenor(rates), '3W': rates[0][1] }, frequency);
      expectWithin(1e-14, curve.discount(day(date) + 21) * (1 + ((rates[0][1] / 100) * 21) / 365), 1);
      for (const [years, ratePct] of rates) {
        let price = 100 * curve.discount(addMonths(day(date), 12 * years));
        for (let period = 1; period <= years * frequency; period++) {
          price += (ratePct / frequency) * curve.discount(addMonths(day(date), (period * 12) / frequency));
        }
        expectWithin(1e-10, price, 100);
      }
    });
    fc.assert(property, SEEDED);
  });

  test('zero points, over their nominal length', () => {
    const compoundings = fc.constantFrom(['annual', 1], ['semiannual', 2], ['quarterly', 4], ['monthly', 12]);
    const property = fc.property(anyDate, anyRates, compoundings, (date, rates, [name, periods]) => {
      const curve = zero(date, byTenor(rates), name);
      for (const [years, ratePct] of rates) {
        const grown = (1 + ratePct / 100 / periods) ** (periods * years);
        expectWithin(1e-12, grown * curve.discount(addTenor(day(date), `${years}Y`)), 1);
      }
    });
    fc.assert(property, SEEDED);
  });

  test.each([-5, 0, 60])('a lone par point of %d%% at the longest tenor', (ratePct) => {
    const curve = par('2024-06-28', { '200Y': ratePct }, 1);
    const discounts = Array.from({ length: 200 }, (_, index) => curve.discount(day(`${2025 + index}-06-28`)));
    const price = discounts.reduce((sum, discount) => sum + ratePct * discount, 100 * discounts[199]);
    expectWithin(1e-12 * 100 * Math.max(1, discounts[199]), price, 100);
  });

  test.each([
    ['4W', 12],
    ['13W', 4],
    ['17W', 3],
    ['26W', 2],
    ['52W', 1],
  ])('a %s bill at frequency %i is one payment on every date, however short the months ahead', (tenor, frequency) => {
    const days = 7 * parseInt(tenor);
    for (let at = day('2023-01-01'); at < day('2025-01-01'); at++) {
      expectWithin(
        1e-14,
        par(dayText(at), { [tenor]: 5 }, frequency).discount(at + days),
        1 / (1 + (0.05 * days) / 365),
      );
    }
  });
});

describe('between and beyond pillars', () => {
  const curve = zero('2025-01-01', { '1Y': 2, '2Y': 3 });

  test('the forward rate is flat, and the last one continues', () => {
    expect(curve.discount(day('2025-01-01'))).toBe(1);
    expectWithin(1e-15, curve.discount(day('2025-01-01') + 73), Math.exp(-0.02 / 5));
    expectWithin(1e-15, curve.discount(day('2026-01-01') + 73), Math.exp(-0.02 - 0.04 / 5));
    expectWithin(1e-15, curve.discount(day('2027-01-01') + 365 * 150), Math.exp(-0.06 - 0.04 * 150));
  });

  test('a later date sees the same forward rates', () => {
    const later = curve.seenFrom(day('2026-01-01'));
    expect(later.discount(day('2026-01-01'))).toBe(1);
    expectWithin(1e-15, later.discount(day('2027-01-01')), Math.exp(-0.04));
    expectWithin(1e-15, later.growth(day('2026-01-01'), day('2027-01-01')), Math.exp(0.04));
  });
});

describe('a bad curve is refused', () => {
  const published = (rates, more = {}) =>
    curveOn('2023-02-01', 0, { kind: 'par', compounding: undefined, points: points(rates), ...more });
  const asJson = (event) => JSON.parse(JSON.stringify(event));

  test.each([
    [{ '12M': 4, '1Y': 4 }, 'data.points[1].tenor', /12M and 1Y fall on one pillar, 2024-02-01\. Keep one/],
    [{ '4W': 4, '1M': 4 }, 'data.points[1].tenor', /one pillar, 2023-03-01/],
    [{ '6M': 4, '9M': 4 }, 'data.points[1].tenor', /not a whole number of 6-month.*Change the tenor or the frequency/],
    [{ '30Y': 45, '10Y': 4.5 }, 'data.points[0].ratePct', /No discount factor fits 45% at 30Y.*Check this rate/],
    [{ '4W': 50, '5W': 4 }, 'data.points[1].ratePct', /No discount factor fits 4% at 5W/],
    [{ '1Y': 425 }, 'data.points[0].ratePct', /425 is outside.*write 4\.25 for 4\.25%/],
    [{ '1D': 4 }, 'data.points[0].tenor', /is not a tenor/],
    [{}, 'data.points', /must not be empty/],
  ])('%j at %s', (rates, path, message) => {
    const [fault] = refusalOf(() => given(asJson(published(rates)))).faults;
    expect(fault).toMatchObject({ path, message: expect.stringMatching(message) });
  });

  test('zero rates that imply an absurd forward rate', () => {
    const [fault] = refusalOf(() => zero('2024-06-28', { '29Y': 4.5, '30Y': 45 })).faults;
    expect(fault).toMatchObject({ path: 'data.points[1].ratePct', message: expect.stringMatching(/-100% and 300%/) });
  });
});
