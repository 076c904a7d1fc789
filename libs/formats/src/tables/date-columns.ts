import { memoized, shown } from '#basics';
import type { Day } from '#market';
import { cellsOf, type Column, columnOf, everyCell, type Index, proven } from './columns.js';
import { type DateOrder, dateTextIn, type Era, hasShortYear, orderShownBy, readDate } from './dates.js';
import { type Cell, type Sheet, textOf } from './sheet.js';
import type { Table } from './table.js';

const ordersInSheet = memoized((sheet: Sheet) => proven<DateOrder>(everyCell(sheet), orderShownBy));

function dateReader(table: Table, cells: readonly (Cell | undefined)[], era: Era, usual?: DateOrder) {
  const { reading } = table;
  const own = proven<DateOrder>(cells, orderShownBy).most;
  let hasAsked = false;
  return (cell: Cell, refuse: (why: string) => null): Day | null => {
    const text = textOf(cell);
    const shownOrder = orderShownBy(text);
    const dotted = /^\d+\.\d+\./.test(text) ? 'day-first' : undefined;
    const order = shownOrder && (reading.options.dates ?? own ?? ordersInSheet(table.sheet).only ?? dotted ?? usual);
    if (order) reading.note(`Dates are ${order}.`);
    else if (shownOrder && !hasAsked) {
      hasAsked = true;
      refuse('could have the day or the month first. Give --dates day-first or --dates month-first.');
    }
    if (hasShortYear(text))
      reading.note(`Two-digit years are ${era === 'past' ? 'not in the future' : 'from 2000 on'}.`);
    const day = readDate(text, order ?? (shownOrder === 'month-first' ? shownOrder : 'day-first'), era);
    return day ?? refuse(`is not a ${order ? `${order} ` : ''}date.`);
  };
}

/** `usual` is the publisher's own order, which holds unless the file shows that it was saved again in the other. */
export function dates(table: Table, column: Index, era: Era, usual?: DateOrder): Column<Day> {
  return columnOf(table, column, dateReader(table, cellsOf(table, column), era, usual));
}

/** Dates that serve as headers, by column. */
export function headerDates(table: Table, columns: readonly number[]): (Day | undefined)[] {
  const read = dateReader(table, table.headers, 'past');
  return columns.map((column) => columnOf(table, column, read)(table.headerRow));
}

/** The date that a title gives the whole table. */
export function titleDate(table: Table): Day | undefined {
  const found = table.titles.map(dateTextIn);
  const index = found.findIndex(Boolean);
  if (index < 0) return undefined;
  const refuse = (why: string) =>
    table.reading.fault(table.sheet.rows[index]!, undefined, `${shown(found[index])} ${why}`);
  return dateReader(table, [found[index]], 'past')(found[index]!, refuse) ?? undefined;
}
