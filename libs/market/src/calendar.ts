import { getOrAdd } from '#basics';
import { civil, type Day, weekday } from './day.js';
import { targetHolidays, ukHolidays, usGovernmentHolidays } from './holidays.js';

export class Calendar {
  private readonly holidaysByYear = new Map<number, ReadonlySet<Day>>();

  constructor(private readonly holidaysIn: (year: number) => Day[]) {}

  isBusinessDay(day: Day): boolean {
    if (weekday(day) % 6 === 0) return false;
    const { year } = civil(day);
    return !getOrAdd(this.holidaysByYear, year, () => new Set(this.holidaysIn(year))).has(day);
  }

  /** The day itself if it is a business day, else the next one. */
  following(day: Day): Day {
    while (!this.isBusinessDay(day)) day++;
    return day;
  }

  businessDaysBefore(day: Day, count: number): Day {
    while (count > 0) if (this.isBusinessDay(--day)) count--;
    return day;
  }
}

export const CALENDARS = {
  US: new Calendar(usGovernmentHolidays),
  TARGET: new Calendar(targetHolidays),
  UK: new Calendar(ukHolidays),
};

export type CalendarName = keyof typeof CALENDARS;
export const CALENDAR_NAMES = Object.keys(CALENDARS) as CalendarName[];
