import { addMonths, type Day, DAYS_A_YEAR } from './day.js';

/** A length of time in weeks, months or years: `6W`, `3M`, `10Y`. */
export type Tenor = `${number}${'W' | 'M' | 'Y'}`;

export const MOST_TENOR_YEARS = 200;

export function parseTenor(text: string): Tenor | undefined {
  if (!/^[1-9]\d{0,4}[WMY]$/.test(text)) return undefined;
  return nominalYears(text as Tenor) <= MOST_TENOR_YEARS ? (text as Tenor) : undefined;
}

function monthsIn(tenor: Tenor): number {
  return parseInt(tenor) * (tenor.endsWith('Y') ? 12 : 1);
}

export function nominalYears(tenor: Tenor): number {
  return tenor.endsWith('W') ? (parseInt(tenor) * 7) / DAYS_A_YEAR : monthsIn(tenor) / 12;
}

export function addTenor(day: Day, tenor: Tenor): Day {
  return tenor.endsWith('W') ? day + 7 * parseInt(tenor) : addMonths(day, monthsIn(tenor));
}
