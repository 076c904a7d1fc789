import { getOrAdd, shown } from '#basics';
import { type Cell, isBlank, type Row, type Sheet, textOf } from './sheet.js';
import type { Table } from './table.js';

/** A column's value in a row. A cell that cannot be read is recorded as a fault, and so is a blank that is `needed`. */
export type Column<Value> = (row: Row, needed?: 'needed') => Value | undefined;
export type Index = number | undefined;

export function columnOf<Value>(
  table: Table,
  column: Index,
  read: (cell: Cell, refuse: (why: string) => null, row: Row) => Value | null | undefined,
): Column<Value> {
  if (column === undefined) return () => undefined;
  table.use(column);
  return (row, needed) => {
    const cell = row.cells[column];
    const refuse = (why: string) => table.reading.fault(row, column, `${shown(textOf(cell))} ${why}`);
    if (!isBlank(cell)) return read(cell!, refuse, row) ?? undefined;
    if (needed) table.reading.fault(row, column, `${shown(table.headers[column])} needs a value here.`);
    return undefined;
  };
}

export const texts = (table: Table, column: Index): Column<string> => columnOf(table, column, textOf);

/** Names that group rows. One typed again in another case takes its first spelling, or the group would be split. */
export function groupNames(table: Table, column: Index): Column<string> {
  const spellings = new Map<string, string>();
  return columnOf(table, column, (cell) => getOrAdd(spellings, textOf(cell).toLowerCase(), () => textOf(cell)));
}

/** One of a few words, each known by a pattern. */
export function choices<Value>(table: Table, column: Index, known: [RegExp, Value][], hint: string): Column<Value> {
  return columnOf(table, column, (cell, refuse) => {
    const match = known.find(([pattern]) => pattern.test(textOf(cell).replace(/^(\d+)[.,]0+$/, '$1')));
    return match ? match[1] : refuse(`is not ${hint}.`);
  });
}

/** The style that most of these cells prove, and whether they all agree. */
export function proven<Style>(
  cells: readonly (Cell | undefined)[],
  shownBy: (text: string) => Style | 'either' | undefined,
) {
  const counts = new Map<Style, number>();
  for (const cell of cells) {
    const style = typeof cell === 'string' ? shownBy(cell) : undefined;
    if (style !== undefined && style !== 'either') counts.set(style, (counts.get(style) ?? 0) + 1);
  }
  const most = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
  return { most, only: counts.size === 1 ? most : undefined, isMixed: counts.size > 1 };
}

export const cellsOf = (table: Table, column: Index) => table.rows.map(({ cells }) => cells[column ?? -1]);
export const everyCell = ({ rows }: Sheet) => rows.flatMap(({ cells }) => cells);
/** Securities' ids. A CUSIP or an ISIN has no lower case, and one that a spreadsheet took for a number is lost. */
export function securityIds(table: Table, column: Index): Column<string> {
  const isCusips = /cusip/i.test(table.headers[column ?? -1] ?? '');
  return columnOf(table, column, (cell, refuse) => {
    const id = textOf(cell);
    const isNumeric = /^\d([.,]\d+)?e\+\d+$/i.test(id) || (typeof cell !== 'string' && id.length > 12);
    if (isNumeric || (isCusips && /^\d{5,8}$/.test(id))) {
      return refuse(
        'is an id that a spreadsheet turned into a number. Export it as text, or use another column with --map instrument=HEADER.',
      );
    }
    return usualCase(id);
  });
}

/** CUSIPs and ISINs are upper case. Any other id is as it is written. */
export function usualCase(id: string): string {
  return /^(\d{3}[a-z\d]{5}\d|[a-z]{2}[a-z\d]{2}\d[a-z\d]{6}\d)$/i.test(id) ? id.toUpperCase() : id;
}
