import fc from 'fast-check';
import { CouponCycle, inYears, yearFraction } from '#market';
import { day, expectWithin, SEEDED } from './support.js';

const fraction = (dayCount, from, to, maturity = to, frequency = 2) =>
  yearFraction(dayCount, day(from), day(to), new CouponCycle(day(maturity), frequency));

// Worked from the rules. US: February's end as a start is the 30th, and so is a second February end after it; a 31st
// is the 30th as a start, and as an end only after a 30th. European: every 31st is the 30th, and nothing else moves.
test.each([
  ['2023-01-15', '2023-07-15', 180, 180],
  ['2023-01-15', '2023-01-31', 16, 15],
  ['2023-01-30', '2023-03-31', 60, 60],
  ['2023-01-31', '2023-03-31', 60, 60],
  ['2023-01-30', '2023-01-31', 0, 0],
  ['2023-01-31', '2023-02-28', 28, 28],
  ['2022-08-31', '2023-02-28', 178, 178],
  ['2023-08-31', '2024-02-29', 179, 179],
  ['2023-02-28', '2023-02-28', 0, 0],
  ['2023-02-28', '2023-03-01', 1, 3],
  ['2023-02-28', '2023-03-31', 30, 32],
  ['2023-02-28', '2023-08-31', 180, 182],
  ['2024-02-28', '2024-08-31', 183, 182],
  ['2024-02-29', '2024-08-31', 180, 181],
  ['2023-02-28', '2024-02-28', 358, 360],
  ['2023-02-28', '2024-02-29', 360, 361],
  ['2024-02-29', '2025-02-28', 360, 359],
])('%s to %s is %i days on 30/360 and %i on 30E/360', (from, to, us, european) => {
  expect(fraction('30/360', from, to)).toEqual({ days: us, basis: 360 });
  expect(fraction('30E/360', from, to)).toEqual({ days: european, basis: 360 });
});

test.each([
  ['a regular period', '2003-11-01', '2004-05-01', 2, 0.5],
  ['a short first period', '1999-02-01', '1999-07-01', 1, 150 / 365],
  ['a long first period', '2002-08-15', '2003-07-15', 2, 153 / 368 + 0.5],
  ['a long first period on month ends', '2023-07-01', '2024-02-29', 2, 61 / 368 + 0.5],
])('ACT/ACT counts %s by its notional periods', (_name, from, to, frequency, years) => {
  expectWithin(1e-15, inYears(fraction('ACT/ACT', from, to, to, frequency)), years);
});

test('ACT/ACT adds up over any split, in whole numbers', () => {
  const anyDay = fc.integer({ min: 0, max: 60_000 });
  const property = fc.property(
    anyDay,
    anyDay,
    anyDay,
    anyDay,
    fc.constantFrom(1, 2, 3, 4, 6, 12),
    (a, b, c, end, frequency) => {
      const count = (from, to) => yearFraction('ACT/ACT', from, to, new CouponCycle(end, frequency));
      expectWithin(1e-12, inYears(count(a, b)) + inYears(count(b, c)), inYears(count(a, c)));
      expect(Number.isSafeInteger(count(a, c).days)).toBe(true);
    },
  );
  fc.assert(property, SEEDED);
});
