import { counted, Refusal } from '#basics';

export const MOST_TABLE_BYTES = 32 * 2 ** 20;
export const MOST_EXPANDED_BYTES = 128 * 2 ** 20;
const MOST_CELLS = 5_000_000;
const MOST_ROWS = 500_000;
const MOST_CELL_CHARACTERS = 2_000;

/** A number that a workbook stored as one, so that its separators are not in doubt. */
export interface Figure {
  digits: string;
  isPercent: boolean;
}
export type Cell = string | Figure;

export interface Row {
  /** Counted from 1, as a spreadsheet shows it. */
  number: number;
  cells: Cell[];
}

/** The rows that hold anything. A text file is one sheet with no name. */
export interface Sheet {
  name?: string;
  rows: Row[];
  separator?: string;
}

export function textOf(cell: Cell | undefined = ''): string {
  return typeof cell === 'string' ? cell : cell.digits + (cell.isPercent ? '%' : '');
}

export const filledTexts = ({ cells }: Row): string[] => cells.map(textOf).filter(Boolean);

/** Whether a cell is one of the ways of writing "no value". */
export function isBlank(cell: Cell | undefined): boolean {
  return /^(|\.{1,2}|[-–—]{1,2}|n\.?d\.?|#?n[/.]?a\.?|nan|null)$/i.test(textOf(cell));
}

export function columnLetters(column: number): string {
  return (column < 26 ? '' : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

export function unreadable(message: string): Refusal {
  return new Refusal('malformed', 'unreadable-file', message);
}

export function tooLarge(message: string): Refusal {
  return new Refusal('too-large', 'file-too-large', message);
}

/** Drops padding, and the marks that keep a spreadsheet from taking text for a number or a formula. */
function tidied(text: string): string {
  const plain = text.slice(0, MOST_CELL_CHARACTERS).normalize().replace(/\s+/g, ' ').trim();
  return plain.replace(/^="(.*)"$|^"([^"]*)"$/, '$1$2').replace(/^'(?=[=+\-@])/, '');
}

/** Gives a function that adds a row to a sheet, within bounds that all the sheets of a file share. */
export function rowAdder(): (rows: Row[], number: number, cells: readonly (Cell | undefined)[]) => void {
  let [cellCount, rowCount] = [0, 0];
  return (rows, number, given) => {
    if ((cellCount += given.length) > MOST_CELLS || rowCount >= MOST_ROWS) {
      throw tooLarge(`A file holds at most ${counted(MOST_ROWS, 'row')} and ${counted(MOST_CELLS, 'cell')}. Split it.`);
    }
    const cells = Array.from(given, (cell = '') => (typeof cell === 'string' ? tidied(cell) : cell));
    while (cells.at(-1) === '') cells.pop();
    if (cells.length === 0) return;
    rowCount++;
    rows.push({ number, cells });
  };
}

/** The file leaves something open that only an option can settle. */
export function unsettled(message: string): Refusal {
  return new Refusal('invalid', 'ambiguous-file', message);
}

export function unsupported(message: string): Refusal {
  return new Refusal('invalid', 'unsupported-file', message);
}
