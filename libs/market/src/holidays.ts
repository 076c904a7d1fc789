import { type Day, dayOf, weekday } from './day.js';

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];

/** Western Easter Sunday, by Gauss's rule with Lichtenberg's correction. */
function easter(year: number): Day {
  const century = Math.floor(year / 100);
  const solar = Math.floor((3 * century + 3) / 4);
  const golden = year % 19;
  const moon = (19 * golden + 15 + solar - Math.floor((8 * century + 13) / 25)) % 30;
  const fullMoon = dayOf(year, 3, 21) + moon - Math.floor((moon + Math.floor(golden / 11)) / 29);
  return fullMoon + 7 - weekday(fullMoon);
}

function firstFrom(wanted: number, year: number, month: number, dayOfMonth: number): Day {
  const from = dayOf(year, month, dayOfMonth);
  return from + ((wanted - weekday(from) + 7) % 7);
}

const mondayIfSunday = (day: Day): Day => day + Number(weekday(day) === SUNDAY);
const nearestWeekday = (day: Day): Day => (weekday(day) === SATURDAY ? day - 1 : mondayIfSunday(day));
const nextWeekday = (day: Day): Day => (weekday(day) === SATURDAY ? day + 2 : mondayIfSunday(day));
const when = (holds: boolean, ...days: Day[]): Day[] => (holds ? days : []);

const US_CLOSINGS = [dayOf(2004, 6, 11), dayOf(2012, 10, 30), dayOf(2018, 12, 5)];

/** SIFMA's closes for US government securities. Good Friday is no settlement day even when trading only ends early. */
export function usGovernmentHolidays(year: number): Day[] {
  const mondayLaw = year >= 1971;
  return [
    mondayIfSunday(dayOf(year, 1, 1)),
    ...when(year >= 1983, firstFrom(MONDAY, year, 1, 15)),
    mondayLaw ? firstFrom(MONDAY, year, 2, 15) : nearestWeekday(dayOf(year, 2, 22)),
    easter(year) - 2,
    mondayLaw ? firstFrom(MONDAY, year, 5, 25) : nearestWeekday(dayOf(year, 5, 30)),
    ...when(year >= 2022, nearestWeekday(dayOf(year, 6, 19))),
    nearestWeekday(dayOf(year, 7, 4)),
    firstFrom(MONDAY, year, 9, 1),
    ...when(mondayLaw, firstFrom(MONDAY, year, 10, 8)),
    mondayLaw && year <= 1977 ? firstFrom(MONDAY, year, 10, 22) : mondayIfSunday(dayOf(year, 11, 11)),
    firstFrom(THURSDAY, year, 11, 22),
    nearestWeekday(dayOf(year, 12, 25)),
    ...US_CLOSINGS,
  ];
}

/** The days on which the euro's settlement system is closed. */
export function targetHolidays(year: number): Day[] {
  return [
    dayOf(year, 1, 1),
    dayOf(year, 12, 25),
    ...when(year >= 2000, easter(year) - 2, easter(year) + 1, dayOf(year, 5, 1), dayOf(year, 12, 26)),
    ...when([1998, 1999, 2001].includes(year), dayOf(year, 12, 31)),
  ];
}

const UK_MOVED_SPRING: Partial<Record<number, Day[]>> = {
  2002: [dayOf(2002, 6, 3), dayOf(2002, 6, 4)],
  2012: [dayOf(2012, 6, 4), dayOf(2012, 6, 5)],
  2022: [dayOf(2022, 6, 2), dayOf(2022, 6, 3)],
};
const UK_PROCLAIMED = [dayOf(1999, 12, 31), dayOf(2011, 4, 29), dayOf(2022, 9, 19), dayOf(2023, 5, 8)];

/** The bank holidays of England and Wales. */
export function ukHolidays(year: number): Day[] {
  const christmas = nextWeekday(dayOf(year, 12, 25));
  return [
    nextWeekday(dayOf(year, 1, 1)),
    easter(year) - 2,
    easter(year) + 1,
    year === 1995 || year === 2020 ? dayOf(year, 5, 8) : firstFrom(MONDAY, year, 5, 1),
    ...(UK_MOVED_SPRING[year] ?? [firstFrom(MONDAY, year, 5, 25)]),
    firstFrom(MONDAY, year, 8, 25),
    christmas,
    nextWeekday(christmas + 1),
    ...UK_PROCLAIMED,
  ];
}
