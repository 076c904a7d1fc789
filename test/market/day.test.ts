import fc from 'fast-check';
import { validated } from '#basics';
import {
  addMonths,
  addTenor,
  CALENDAR_NAMES,
  CALENDARS,
  civil,
  CouponCycle,
  dayAt,
  dayField,
  dayOf,
  dayText,
  isMonthEnd,
  nominalYears,
  parseDay,
  tenorField,
  weekday,
} from '#market';
import { refusalOf } from '../support/given.js';
import { day, SEEDED } from './support.js';

const MS = 86_400_000;
const [FIRST, LAST] = [Date.UTC(1900, 0, 1) / MS, Date.UTC(2299, 11, 31) / MS];
const anyDay = fc.integer({ min: FIRST, max: LAST });

describe('dates', () => {
  test("each month's edges from 1900 to 2299, and days between, agree with Date.UTC", () => {
    const edges = Array.from({ length: 400 * 12 }, (_, month) => [
      Date.UTC(1900, month, 1),
      Date.UTC(1900, month + 1, 0),
    ]);
    const wrong = [];
    for (const at of [...edges.flat().map((ms) => ms / MS), ...fc.sample(anyDay, SEEDED)]) {
      const date = new Date(at * MS);
      const { year, month, dayOfMonth } = civil(at);
      const agrees =
        year === date.getUTCFullYear() &&
        month === date.getUTCMonth() + 1 &&
        dayOfMonth === date.getUTCDate() &&
        dayOf(year, month, dayOfMonth) === at &&
        weekday(at) === date.getUTCDay() &&
        isMonthEnd(at) === (new Date((at + 1) * MS).getUTCDate() === 1) &&
        parseDay(dayText(at)) === at;
      if (!agrees) wrong.push(date.toISOString());
    }
    expect(wrong).toEqual([]);
  });

  test("adding months clips to the month's end, as Date.UTC finds it", () => {
    const property = fc.property(anyDay, fc.integer({ min: -2400, max: 2400 }), (from, months) => {
      const date = new Date(from * MS);
      const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
      const end = Date.UTC(year, month + 1, 0) / MS;
      expect(addMonths(from, months)).toBe(Math.min(Date.UTC(year, month, date.getUTCDate()) / MS, end));
      expect(addMonths(from, months, true)).toBe(end);
    });
    fc.assert(property, SEEDED);
  });

  test('an instant falls on its date in UTC', () => {
    expect(dayText(dayAt('2024-06-28T23:30:00-05:00'))).toBe('2024-06-29');
    expect(dayText(dayAt('1969-12-31T23:59:59.999Z'))).toBe('1969-12-31');
  });

  test.each([
    '2024-02-30',
    '2023-02-29',
    '2100-02-29',
    '2024-04-31',
    '2024-13-01',
    '2024-00-10',
    '2024-01-00',
    '2024-1-5',
    '28/06/2024',
    '2024-06-28T00:00:00Z',
    '2024-06-28\n',
    '1899-12-31',
    '2300-01-01',
    '',
  ])('%j is refused, with the form to use', (text) => {
    expect(refusalOf(() => validated(dayField, text)).message).toMatch(/is not a date.*YYYY-MM-DD.*1900 to 2299/);
  });
});

describe('tenors', () => {
  test.each([
    ['2024-01-31', '1M', '2024-02-29', 1 / 12],
    ['2024-02-29', '1Y', '2025-02-28', 1],
    ['2024-02-29', '4Y', '2028-02-29', 4],
    ['2023-02-28', '18M', '2024-08-28', 1.5],
    ['2024-12-20', '6W', '2025-01-31', 42 / 365],
    ['2024-06-28', '200Y', '2224-06-28', 200],
  ])('%s plus %s is %s', (from, tenor, to, years) => {
    expect(dayText(addTenor(day(from), validated(tenorField, tenor)))).toBe(to);
    expect(nominalYears(tenor)).toBe(years);
  });

  test.each(['0M', '1D', '1.5Y', '10y', '-1Y', '01Y', 'Y', '1Y6M', '201Y', '2401M'])('%j is refused', (text) => {
    expect(refusalOf(() => validated(tenorField, text)).message).toMatch(/is not a tenor.*"10Y", up to 200Y/);
  });
});

describe('coupon dates', () => {
  test.each([
    ['2025-08-30', ['2025-02-28', '2024-08-30', '2024-02-29']],
    ['2025-02-28', ['2024-08-31', '2024-02-29', '2023-08-31']],
    ['2024-02-28', ['2023-08-28', '2023-02-28', '2022-08-28']],
    ['2025-06-30', ['2024-12-31', '2024-06-30', '2023-12-31']],
  ])('before %s are each counted from it', (maturity, expected) => {
    const cycle = new CouponCycle(day(maturity), 2);
    expect([1, 2, 3].map((back) => dayText(cycle.date(back)))).toEqual(expected);
  });

  test('any day, before or after maturity, lies in the period that is found for it', () => {
    const property = fc.property(anyDay, anyDay, fc.constantFrom(1, 2, 3, 4, 6, 12), (maturity, at, frequency) => {
      const cycle = new CouponCycle(maturity, frequency);
      const back = cycle.periodsBack(at);
      expect(cycle.date(back)).toBeLessThanOrEqual(at);
      expect(cycle.date(back - 1)).toBeGreaterThan(at);
      expect(cycle.includes(cycle.date(back))).toBe(true);
    });
    fc.assert(property, SEEDED);
  });
});

describe('calendars', () => {
  test.each([
    ['US', '2015-04-03', '2015-04-06'],
    ['US', '2023-04-07', '2023-04-10'],
    ['US', '2021-12-31', '2021-12-31'],
    ['US', '2023-11-10', '2023-11-10'],
    ['US', '2018-12-05', '2018-12-06'],
    ['TARGET', '2024-03-29', '2024-04-02'],
    ['TARGET', '2285-03-20', '2285-03-24'],
    ['UK', '2021-12-25', '2021-12-29'],
    ['UK', '2022-06-02', '2022-06-06'],
  ])('%s pays what is due on %s on %s', (name, due, paid) => {
    expect(dayText(CALENDARS[name].following(day(due)))).toBe(paid);
  });

  test('counting back passes over weekends and holidays', () => {
    expect(dayText(CALENDARS.UK.businessDaysBefore(day('2024-04-03'), 2))).toBe('2024-03-28');
    expect(dayText(CALENDARS.UK.businessDaysBefore(day('2024-04-03'), 0))).toBe('2024-04-03');
  });

  test.each(CALENDAR_NAMES)(
    '%s has over 15 business days between monthly payments, the most ex-dividend days',
    (name) => {
      const calendar = CALENDARS[name];
      const overlaps = [];
      for (let at = day('1990-01-01'); at < day('2040-01-01'); at++) {
        const exDay = calendar.businessDaysBefore(calendar.following(addMonths(at, 1)), 15);
        if (exDay <= calendar.following(at)) overlaps.push(dayText(at));
      }
      expect(overlaps).toEqual([]);
    },
  );

  test.each(CALENDAR_NAMES)('%s never moves a payment by a week, which bonds rely on', (name) => {
    let longest = 0;
    for (let at = day('1990-01-01'); at < day('2040-01-01'); at++)
      longest = Math.max(longest, CALENDARS[name].following(at) - at);
    expect(longest).toBeLessThan(7);
  });
});
