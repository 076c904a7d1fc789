import { addMonths, type Day, dayOf, FIRST_YEAR, isMonthEnd, LAST_YEAR } from '#market';
import { columnOf } from '../../tables/columns.js';
import { dates } from '../../tables/date-columns.js';
import { hasShortYear, isDate } from '../../tables/dates.js';
import { bounded } from '../../tables/number-columns.js';
import { type Row, textOf, unsettled } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { FileOptions } from '../options.js';

const PART_OF_PERIOD_LEFT = { start: 1, mid: 0.5, end: 0 };
const TIMING_WORDS = { start: 'start', mid: 'middle', end: 'end' };

/** A payment's day, which for a term depends on the valuation date. */
export type When = Day | ((date: Day) => Day);

/** A part of a month counts as that part of thirty days. */
function monthsBefore(end: Day, months: number): Day {
  const whole = Math.ceil(months - 1e-6);
  return addMonths(end, -whole, isMonthEnd(end)) + Math.round((whole - months) * 30);
}

export function paymentDays(
  table: Table,
  column: number,
  { timing }: FileOptions,
): (row: Row, needed: 'needed') => When | undefined {
  const { reading } = table;
  const [header, cells] = [table.headers[column]!, table.rows.map((row) => textOf(row.cells[column]))];
  if (cells.some(isDate)) {
    const dateIn = dates(table, column, 'future');
    const endings = new Set(cells.filter(hasShortYear).map((text) => text.slice(-2)));
    if (endings.has('99') && endings.has('00'))
      throw unsettled('Two-digit years here span two centuries. Write the years in full.');
    if (!/year/i.test(header)) return dateIn;
    reading.note(`Each year's flow is paid at its ${TIMING_WORDS[timing ?? 'end']}. --timing changes that.`);
    return (row) => {
      const end = dateIn(row, 'needed');
      return end === undefined ? undefined : inPeriod(end, 12, timing ?? 'end');
    };
  }
  if (cells.some((text) => /^\d{4}$/.test(text) && Number(text) >= FIRST_YEAR)) {
    const yearIn = bounded(table, column, FIRST_YEAR, LAST_YEAR, 'whole');
    reading.note(`Each calendar year's flow is paid at its ${TIMING_WORDS[timing ?? 'mid']}. --timing changes that.`);
    return (row) => {
      const year = yearIn(row, 'needed');
      return year === undefined ? undefined : inPeriod(dayOf(year, 12, 31), 12, timing ?? 'mid');
    };
  }
  const [unit, months] = /month/i.test(header)
    ? ['months', 1]
    : /quarter/i.test(header)
      ? ['quarters', 3]
      : ['years', 12];
  if (/^period$/i.test(header))
    throw unsettled('"Period" does not say how long one is. Head the column Year, Quarter or Month.');
  const termIn = bounded(table, column, 0, 2_400 / months);
  reading.note(
    `Terms are ${unit} from the valuation date, each paid at its ${TIMING_WORDS[timing ?? 'end']}. --timing changes that.`,
  );
  return columnOf<When>(table, column, (cell, _refuse, row) => {
    const [, count, letter] = /^(\d{1,3}) ?([ym])[a-z]{0,5}$/i.exec(textOf(cell)) ?? [];
    const [term, length] = count === undefined ? [termIn(row), months] : [Number(count), /y/i.test(letter!) ? 12 : 1];
    if (term === undefined) return undefined;
    // A flow on the valuation date itself would count as already paid.
    return (date) => Math.max(date + 1, monthsBefore(date, -(term - PART_OF_PERIOD_LEFT[timing ?? 'end']) * length));
  });
}

export function inPeriod(end: Day, months: number, timing: keyof typeof PART_OF_PERIOD_LEFT): Day {
  return monthsBefore(end, months * PART_OF_PERIOD_LEFT[timing]) + Number(timing === 'start');
}
