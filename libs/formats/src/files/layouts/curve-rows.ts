import { type Decimal, getOrAdd } from '#basics';
import { type Day, parseTenor, type Tenor } from '#market';
import { dates } from '../../tables/date-columns.js';
import type { DateOrder } from '../../tables/dates.js';
import { ratesPct } from '../../tables/number-columns.js';
import type { Row } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { CurveEntry, Entries } from '../entries.js';

export type CurveTerms = Omit<CurveEntry, 'place' | 'date' | 'points'>;

/** Whole months, within the rounding of a term that is written in years. A month and a half is the six-week bill. */
function tenorOfMonths(months: number): Tenor | undefined {
  if (months === 1.5) return '6W';
  const whole = Math.round(months);
  if (Math.abs(months - whole) > 0.05) return undefined;
  return parseTenor(whole % 12 === 0 ? `${whole / 12}Y` : `${whole}M`);
}

/** "10Y", "10 yr", "3-month" or "1Y6M". A bare number is a tenor only where its unit is known. */
export function readTenor(given: string, bareUnit?: 'y' | 'm'): Tenor | undefined {
  const text = given.toLowerCase().replace(',', '.');
  const mixed = /^(\d+)y ?(\d+)m$/.exec(text);
  if (mixed) return tenorOfMonths(12 * Number(mixed[1]) + Number(mixed[2]));
  const [, count, word] =
    /^(\d+(?:\.\d+)?|\.\d+)[ _-]?(w|wks?|weeks?|m|mos?|mths?|months?|y|yrs?|years?)?$/.exec(text) ?? [];
  const unit = word?.[0] ?? bareUnit;
  if (count === undefined || unit === undefined) return undefined;
  return unit === 'w' ? parseTenor(`${count}W`) : tenorOfMonths(Number(count) * (unit === 'y' ? 12 : 1));
}

/** Gives a function that adds a rate to the publication of its curve and date. */
export function rateAdder({ reading }: Table, { curves }: Entries) {
  const publications = new Map<string, CurveEntry>();
  return (
    row: Row,
    terms: CurveTerms,
    date: Day | undefined,
    tenor: Tenor | undefined,
    ratePct: Decimal | undefined,
  ) => {
    if (date === undefined || tenor === undefined || ratePct === undefined) return;
    const key = `${date} ${terms.kind ?? ''} ${terms.compounding ?? ''} ${terms.currency ?? ''} ${terms.curve}`;
    const { points } = getOrAdd(publications, key, () => {
      const entry = { ...terms, place: reading.placeOf(row), date, points: [] };
      curves.push(entry);
      return entry;
    });
    points.push({ tenor, ratePct: ratePct.toNumber() });
  };
}

export interface RateColumn {
  column: number;
  tenor: Tenor;
  terms: CurveTerms;
}

/** A date on each row, and a tenor in each column. */
export function readWideCurve(
  table: Table,
  entries: Entries,
  columns: readonly RateColumn[],
  dateIn: (row: Row) => Day | undefined,
  unit?: 'percent',
): void {
  const add = rateAdder(table, entries);
  const rates = ratesPct(
    table,
    columns.map(({ column }) => column),
    unit,
  );
  let empty = 0;
  for (const row of table.rows) {
    const [date, given] = [dateIn(row), rates.map((rateIn) => rateIn(row))];
    if (!given.some(Boolean)) empty++;
    columns.forEach(({ terms, tenor }, index) => add(row, terms, date, tenor, given[index]));
  }
  table.reading.note(`Tenors: ${columns.map(({ tenor }) => tenor).join(' ')}.`);
  if (empty > 0) table.reading.note(`Dates with no rates, which publish nothing: ${empty}.`);
}

export function observationDates(table: Table, column: number | undefined, usual?: DateOrder) {
  const dateIn = dates(table, column, 'past', usual);
  return (row: Row) => dateIn(row, 'needed');
}
