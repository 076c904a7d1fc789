import { type Fault, shown } from '#basics';
import type { Day } from '#market';
import type { DateOrder } from './dates.js';
import type { Field } from './fields.js';
import type { DecimalMark } from './numbers.js';
import { columnLetters, filledTexts, type Row } from './sheet.js';

export const MOST_FILE_FAULTS = 1_000;
const MOST_ASIDES_NAMED = 20;

/** What settles the doubts that any table can raise. */
export interface TableOptions {
  kind?: string | undefined;
  map?: { field: Field; header: string }[] | undefined;
  dates?: DateOrder | undefined;
  decimal?: DecimalMark | undefined;
  rates?: 'percent' | 'decimal' | undefined;
}

/** An instrument that the book values by terms that no row can state, such as a callable bond or a future. */
export interface Modelled {
  unit: 'face' | 'original face' | 'contracts' | 'shares';
  /** The face that one unit stands for. It is absent for what has no price. */
  faceOn: ((day: Day) => number) | undefined;
}
export type FindModelled = (ids: string[]) => Modelled | undefined;

/** The account of how one sheet was read: what was decided, what was left out, and what is wrong. */
export class Reading {
  readonly columns: Record<string, string> = {};
  readonly notes = new Set<string>();
  readonly leftOut: { row: number; item: string; reason: string }[] = [];
  readonly faults: Fault[] = [];
  private asides = 0;

  constructor(
    /** The file, and the sheet if it has a name. */
    readonly place: string,
    readonly options: TableOptions,
    readonly findModelled: FindModelled = () => undefined,
  ) {}

  placeOf(row: Row): string {
    return `${this.place}, row ${row.number}`;
  }

  note(text: string): void {
    this.notes.add(text);
  }

  /** It gives null, so that a reader can return it in place of the value. */
  fault(row: Row, column: number | undefined, message: string): null {
    const path = this.placeOf(row) + (column === undefined ? '' : `, column ${columnLetters(column)}`);
    if (this.faults.length < MOST_FILE_FAULTS) this.faults.push({ path, message });
    return null;
  }

  leaveOut(row: Row, item: string, reason: string): void {
    this.leftOut.push({ row: row.number, item, reason });
  }

  passOver(row: Row): void {
    if (++this.asides <= MOST_ASIDES_NAMED) this.note(`Row ${row.number} is not data: ${shown(filledTexts(row)[0])}.`);
    else this.note('More rows like these are not data.');
  }
}
