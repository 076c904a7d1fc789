import { shown } from '#basics';
import { type Day, dayText } from '#market';
import { type Column, columnOf, groupNames } from '../../tables/columns.js';
import { dates, titleDate } from '../../tables/date-columns.js';
import { type Row, textOf, unsettled } from '../../tables/sheet.js';
import type { Table } from '../../tables/table.js';
import type { Entries } from '../entries.js';
import type { FileKind, FileOptions } from '../options.js';

export interface Layout {
  /** As the report gives it. It is stable. */
  name: string;
  kind: FileKind;
  /** Whether the table's header row is this layout's. */
  fits(table: Table): boolean;
  read(table: Table, options: FileOptions, entries: Entries): void;
}

/** A file's own date comes first, so that `--date` can serve another file of the same import. */
export function tableDate(table: Table, options: FileOptions): Day | undefined {
  const stated = titleDate(table);
  if (stated !== undefined) table.reading.note(`The title gives the date, ${dayText(stated)}.`);
  return stated ?? options.date;
}

export function datesOfRows(table: Table, options: FileOptions): (row: Row) => Day | undefined {
  if (table.has('date')) {
    const dateIn = dates(table, table.column('date'), 'past');
    if (options.date !== undefined) table.reading.note('The rows have their own dates, so --date is not used.');
    return (row) => dateIn(row, 'needed');
  }
  const date = tableDate(table, options);
  if (date === undefined) throw unsettled('The file states no date. Give --date YYYY-MM-DD.');
  return () => date;
}

/** `--portfolio` renames a file's one portfolio, but never merges several. */
export function portfoliosOfRows(table: Table, { portfolio }: FileOptions): (row: Row) => string | undefined {
  const column = table.column('portfolio');
  const nameIn = groupNames(table, column);
  if (portfolio === undefined) {
    if (column === undefined) throw unsettled('The file names no portfolio. Give --portfolio.');
    return (row) => nameIn(row, 'needed');
  }
  const [first, second] = new Set(table.rows.flatMap((row) => nameIn(row) ?? []));
  if (second === undefined) return () => portfolio;
  throw unsettled(
    `The file holds several portfolios, such as ${shown(first)} and ${shown(second)}. Leave out --portfolio.`,
  );
}

export function currencies(table: Table): Column<string> {
  return columnOf(table, table.column('currency'), (cell, refuse) =>
    /^[a-z]{3}$/i.test(textOf(cell)) ? textOf(cell).toUpperCase() : refuse('is not a currency code, such as USD.'),
  );
}

export const FREQUENCIES: [RegExp, number][] = [
  [/^(1|a|annual(ly)?|yearly|12m|1y)$/i, 1],
  [/^(2|s|s\/a|semi[ -]?annual(ly)?|semi|half[ -]?yearly|6m)$/i, 2],
  [/^3$/, 3],
  [/^(4|q|quarterly|3m)$/i, 4],
  [/^6$/, 6],
  [/^(12|m|monthly|1m)$/i, 12],
];
