/** A calendar date with no time zone, as days since 1970-01-01. */
export type Day = number;

export interface CivilDate {
  year: number;
  month: number;
  dayOfMonth: number;
}

export const DAYS_A_YEAR = 365;
export const FIRST_YEAR = 1900;
export const LAST_YEAR = 2299;

// Under Jest each use of a global crosses the sandbox, which is slow in a hot loop.
const { floor, min } = Math;

const MS_A_DAY = 86_400_000;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

const isLeap = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
const leapDaysBefore = (year: number): number =>
  floor((year - 1) / 4) - floor((year - 1) / 100) + floor((year - 1) / 400);
const LEAP_DAYS_BEFORE_1970 = leapDaysBefore(1970);

export function daysInMonth(year: number, month: number): number {
  return DAYS_BEFORE_MONTH[month]! - DAYS_BEFORE_MONTH[month - 1]! + (month === 2 && isLeap(year) ? 1 : 0);
}

export function dayOf(year: number, month: number, dayOfMonth: number): Day {
  const newYear = (year - 1970) * 365 + leapDaysBefore(year) - LEAP_DAYS_BEFORE_1970;
  return newYear + DAYS_BEFORE_MONTH[month - 1]! + (month > 2 && isLeap(year) ? 1 : 0) + dayOfMonth - 1;
}

export function civil(day: Day): CivilDate {
  let year = 1971 + floor(day / 365.2425);
  let newYear = dayOf(year, 1, 1);
  while (newYear > day) newYear -= isLeap(--year) ? 366 : 365;
  const [dayOfYear, leapDay] = [day - newYear, isLeap(year) ? 1 : 0];
  const daysBefore = (month: number) => DAYS_BEFORE_MONTH[month - 1]! + (month > 2 ? leapDay : 0);
  // No month has 32 days, so this is the month or the one before it.
  let month = 1 + (dayOfYear >> 5);
  if (daysBefore(month + 1) <= dayOfYear) month++;
  return { year, month, dayOfMonth: dayOfYear - daysBefore(month) + 1 };
}

const DATE_FORM = /^\d{4}-\d{2}-\d{2}$/;
const twoDigitsAt = (text: string, at: number): number =>
  10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;

export function parseDay(text: string): Day | undefined {
  if (!DATE_FORM.test(text)) return undefined;
  const year = 100 * twoDigitsAt(text, 0) + twoDigitsAt(text, 2);
  const [month, dayOfMonth] = [twoDigitsAt(text, 5), twoDigitsAt(text, 8)];
  if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > 12) return undefined;
  return dayOfMonth >= 1 && dayOfMonth <= daysInMonth(year, month) ? dayOf(year, month, dayOfMonth) : undefined;
}

export function dayText(day: Day): string {
  return new Date(day * MS_A_DAY).toISOString().slice(0, 10);
}

/** The date in UTC at an ISO 8601 instant. */
export function dayAt(instant: string): Day {
  return floor(Date.parse(instant) / MS_A_DAY);
}

/** Sunday is 0 and Saturday is 6. */
export function weekday(day: Day): number {
  return (((day + 4) % 7) + 7) % 7;
}

export function isMonthEnd(day: Day): boolean {
  return civil(day + 1).dayOfMonth === 1;
}

/** Clips to the month's end: a month after 31 January is the last day of February. */
export function addMonths(day: Day, months: number, toMonthEnd = false): Day {
  return monthsAfter(civil(day), months, toMonthEnd);
}

export function monthsAfter(from: CivilDate, months: number, toMonthEnd = false): Day {
  const count = from.year * 12 + from.month - 1 + months;
  const [year, month] = [floor(count / 12), (count % 12) + 1];
  const last = daysInMonth(year, month);
  return dayOf(year, month, toMonthEnd ? last : min(from.dayOfMonth, last));
}

export function yearsBetween(from: Day, to: Day): number {
  return (to - from) / DAYS_A_YEAR;
}
