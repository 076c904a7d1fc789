import { Decimal, getOrAdd, memoized, shown } from '#basics';
import type { Day } from '#market';
import { type DateOrder, dateTextIn, type Era, hasShortYear, orderShownBy, readDate } from './dates.js';
import {
  type DecimalMark,
  markShownBy,
  readNumber,
  readThirtySeconds,
  type Scale,
  scaleIn,
  SCALES,
} from './numbers.js';
import { type Cell, isBlank, type Row, type Sheet, textOf } from './sheet.js';
import type { Table } from './table.js';

/** A column's value in a row. A cell that cannot be read is recorded as a fault, and so is a blank that is `needed`. */
export type Column<Value> = (row: Row, needed?: 'needed') => Value | undefined;
type Index = number | undefined;

const MARK_IN_DOUBT = 'could hold a decimal mark or a thousands separator. Give --decimal point or --decimal comma.';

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
function proven<Style>(cells: readonly (Cell | undefined)[], shownBy: (text: string) => Style | 'either' | undefined) {
  const counts = new Map<Style, number>();
  for (const cell of cells) {
    const style = typeof cell === 'string' ? shownBy(cell) : undefined;
    if (style !== undefined && style !== 'either') counts.set(style, (counts.get(style) ?? 0) + 1);
  }
  const most = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
  return { most, only: counts.size === 1 ? most : undefined, isMixed: counts.size > 1 };
}

const cellsOf = (table: Table, column: Index) => table.rows.map(({ cells }) => cells[column ?? -1]);
const everyCell = ({ rows }: Sheet) => rows.flatMap(({ cells }) => cells);
const marksInSheet = memoized((sheet: Sheet) => proven<DecimalMark>(everyCell(sheet), markShownBy));
const ordersInSheet = memoized((sheet: Sheet) => proven<DateOrder>(everyCell(sheet), orderShownBy));

function decimalMarkOf(table: Table, column: Index): DecimalMark | undefined {
  const own = table.reading.options.decimal ?? proven<DecimalMark>(cellsOf(table, column), markShownBy).most;
  if (own) return own;
  const { only, isMixed } = marksInSheet(table.sheet);
  // Where the comma is the decimal mark, spreadsheets do not part cells with it.
  return only ?? (table.sheet.separator === ',' && !isMixed ? 'point' : undefined);
}

/** `isSmall` says of a cell such as 4.625 that it cannot be thousands. */
export function numbers(table: Table, column: Index, isSmall?: (text: string) => boolean): Column<Decimal> {
  const known = column === undefined ? undefined : decimalMarkOf(table, column);
  let hasAsked = false;
  return columnOf(table, column, (cell, refuse) => {
    if (typeof cell !== 'string') return new Decimal(cell.digits);
    const mark = known ?? (isSmall?.(cell) ? (cell.includes(',') ? 'comma' : 'point') : undefined);
    if (mark === undefined && !hasAsked && markShownBy(cell) === 'either') {
      hasAsked = true;
      refuse(MARK_IN_DOUBT);
    }
    if (mark && /[.,]/.test(cell)) table.reading.note(`Numbers have a decimal ${mark}.`);
    return readNumber(cell, mark ?? 'point') ?? refuse(`is not a number${mark ? ` with a decimal ${mark}` : ''}.`);
  });
}

/** Plain numbers within a range, such as ages and years. */
export function bounded(table: Table, column: Index, least: number, most: number, whole?: 'whole'): Column<number> {
  const number = numbers(table, column);
  return columnOf(table, column, (_cell, refuse, row) => {
    const value = number(row)?.toNumber();
    if (value === undefined || (value >= least && value <= most && (!whole || Number.isInteger(value)))) return value;
    return refuse(`is not a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  });
}

export function prices(table: Table, column: Index): Column<Decimal> {
  const number = numbers(table, column, (text) => /\d\d[.,]/.test(text));
  // Desks write a half as + or 4, and exchanges as 5. Only the digits that exchanges never use tell them apart.
  const isEighths = cellsOf(table, column).some((cell) => /[-':]\d\d[1346+]$/.test(textOf(cell)));
  return columnOf(table, column, (cell, refuse, row) => {
    const price = readThirtySeconds(textOf(cell));
    if (!price) return number(row);
    if (!isEighths && /[-':]\d\d[57]$/.test(textOf(cell))) {
      return refuse('could end in eighths or in quarters of a 32nd. Write it with +, ¼ or ¾, or as a decimal.');
    }
    table.reading.note('Prices are in 32nds.');
    return price;
  });
}

/** Money, times the scale that is given, or that its header or a title states. */
export function amounts(table: Table, column: Index, given?: Scale): Column<Decimal> {
  const [number, header] = [numbers(table, column), table.headers[column ?? -1]];
  const titles = table.titles.filter((title) => !/\d ?(thousand|million|billion|bn|mn)/i.test(title));
  const [stated, inTitle] = [scaleIn(header ?? ''), scaleIn(titles.join(' '))];
  const scale = given ?? stated ?? inTitle ?? 'units';
  if (header !== undefined && scale !== 'units') table.reading.note(`${shown(header)} is in ${scale}.`);
  // Whole units seldom have three decimals, so other columns are not proof enough that 200.000 is two hundred.
  const isProven = table.reading.options.decimal ?? proven<DecimalMark>(cellsOf(table, column), markShownBy).most;
  return columnOf(table, column, (cell, refuse, row) => {
    const amount = number(row);
    const isInDoubt = !isProven && scale === 'units' && typeof cell === 'string' && markShownBy(cell) === 'either';
    if (isInDoubt && amount?.abs().lt(1_000) && decimalMarkOf(table, column)) return refuse(MARK_IN_DOUBT);
    return amount?.times(SCALES[scale]);
  });
}

function unitStatedBy(text: string): 'percent' | 'decimal' | 'basis points' | undefined {
  if (/%|pct\b|per ?cent/i.test(text)) return 'percent';
  return /\bbps?\b|basis points/i.test(text) ? 'basis points' : /decimal/i.test(text) ? 'decimal' : undefined;
}

const largestIn = (table: Table, columns: readonly number[]): number =>
  columns
    .flatMap((column) => cellsOf(table, column).map(textOf))
    .filter((text) => !text.includes('%'))
    .map((text) => readNumber(text.replace(',', '.'), 'point')?.abs().toNumber() ?? 0)
    .reduce((most, value) => Math.max(most, value), 0);

const TO_PERCENT = { percent: 1, decimal: 100, 'basis points': 0.01 };

/** Columns of rates that share a unit, in percent. Unmarked rates that are all below 1 could be in either. */
export function ratesPct(
  table: Table,
  columns: readonly number[],
  published?: 'percent' | 'decimal',
): Column<Decimal>[] {
  const largest = largestIn(table, columns);
  const inTitle = unitStatedBy(table.titles.filter((title) => !/\d ?(%|bp|per ?cent)/i.test(title)).join(' '));
  const unstated = table.reading.options.rates ?? inTitle ?? (largest >= 1 || largest === 0 ? 'percent' : undefined);
  let hasAsked = false;
  return columns.map((column) => {
    const unit = published ?? unitStatedBy(table.headers[column] ?? '') ?? unstated;
    const number = numbers(table, column, () => unit !== 'basis points');
    return columnOf(table, column, (cell, refuse, row) => {
      const rate = number(row);
      if (!rate || textOf(cell).includes('%')) return rate;
      if (unit) table.reading.note(`Rates are in ${unit === 'decimal' ? 'decimals' : unit}.`);
      else if (!hasAsked) refuse('could be in percent or a decimal. Give --rates percent or --rates decimal.');
      hasAsked = true;
      return rate.times(TO_PERCENT[unit ?? 'percent']);
    });
  });
}

export function ratePct(table: Table, column: Index, published?: 'percent' | 'decimal'): Column<Decimal> {
  return column === undefined ? () => undefined : ratesPct(table, [column], published)[0]!;
}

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
