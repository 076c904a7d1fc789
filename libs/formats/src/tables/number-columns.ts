import { Decimal, memoized, shown } from '#basics';
import { cellsOf, type Column, columnOf, everyCell, type Index, proven } from './columns.js';
import {
  type DecimalMark,
  markShownBy,
  readNumber,
  readThirtySeconds,
  type Scale,
  scaleIn,
  SCALES,
} from './numbers.js';
import { type Sheet, textOf } from './sheet.js';
import type { Table } from './table.js';

const MARK_IN_DOUBT = 'could hold a decimal mark or a thousands separator. Give --decimal point or --decimal comma.';

const marksInSheet = memoized((sheet: Sheet) => proven<DecimalMark>(everyCell(sheet), markShownBy));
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
