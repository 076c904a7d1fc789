import { shown } from '#basics';
import { isDate } from './dates.js';
import { type Field, headersOf, keyOf, withoutUnits } from './fields.js';
import { isNumber } from './numbers.js';
import type { Reading } from './reading.js';
import { filledTexts, type Row, type Sheet, textOf, unsettled } from './sheet.js';

const TOTAL = /^((grand|sub|portfolio|fund)[ -]?)?(totals?|sum|summe|gesamt)\b/i;
const REMARK = /^(#|\*|(sources?|notes?)(:|$)|(generated|exported|printed|downloaded|created|end of)([: ]|$))/i;

const isValue = (text: string): boolean => isNumber(text) || isDate(text);

/** A sheet, seen with one of its rows as the header. */
export class Table {
  readonly headers: string[];
  private readonly keys: string[][];
  private readonly used = new Set<number>();
  private body: Row[] | undefined;

  constructor(
    readonly sheet: Sheet,
    readonly headerIndex: number,
    readonly reading: Reading,
  ) {
    this.headers = this.headerRow.cells.map(textOf);
    const keys = (form: (header: string) => string) => this.headers.map((header) => keyOf(form(header)));
    this.keys = [keys(String), keys((header) => (/dirty|gross/i.test(header) ? header : withoutUnits(header)))];
  }

  get headerRow(): Row {
    return this.sheet.rows[this.headerIndex]!;
  }

  /** The lines above the header. */
  get titles(): string[] {
    return this.sheet.rows.slice(0, this.headerIndex).map((row) => filledTexts(row).join(' '));
  }

  /** The rows of data. Totals, captions and footers are passed over, and the report names them. */
  get rows(): Row[] {
    return (this.body ??= this.findBody());
  }

  /** The columns that have a header. */
  get columns(): number[] {
    return this.headers.flatMap((header, column) => (header === '' ? [] : [column]));
  }

  get unusedHeaders(): string[] {
    return this.columns.filter((column) => !this.used.has(column)).map((column) => this.headers[column]!);
  }

  has(...fields: Field[]): boolean {
    return fields.every((field) => this.matches(field).length > 0);
  }

  /** The columns that `--map` gives a field. */
  mapped(field: Field): number[] {
    return this.mappedWhere((name) => name === field);
  }

  column(field: Field): number | undefined {
    const [column, other] = this.matches(field);
    if (column === undefined) return undefined;
    if (other !== undefined) {
      const both = `${shown(this.headers[column])} and ${shown(this.headers[other])}`;
      throw unsettled(`${both} could each be the ${field}. Choose with --map ${field}=HEADER.`);
    }
    this.reading.columns[field] = this.headers[column]!;
    return this.use(column);
  }

  use(column: number): number {
    this.used.add(column);
    return column;
  }

  private mappedWhere(isWanted: (field: Field) => boolean): number[] {
    const wanted = (this.reading.options.map ?? []).filter(({ field }) => isWanted(field));
    return wanted.flatMap(({ header }) => this.columns.filter((column) => this.keys[0]![column] === keyOf(header)));
  }

  private matches(field: Field): number[] {
    const mapped = this.mapped(field);
    if (mapped.length > 0) return mapped;
    const taken = this.mappedWhere(() => true);
    for (const name of headersOf(field)) {
      for (const keys of this.keys) {
        const found = keys.flatMap((key, column) => (key === name && !taken.includes(column) ? [column] : []));
        if (found.length > 0) return found;
      }
    }
    return [];
  }

  private findBody(): Row[] {
    const below = this.sheet.rows.slice(this.headerIndex + 1);
    const [header, width] = [keyOf(this.headers.join('')), this.columns.length];
    const lastWithValue = below.findLastIndex((row) => filledTexts(row).some(isValue));
    return below.filter((row, index) => {
      const texts = filledTexts(row);
      const first = texts[0]!;
      const isShort = texts.length <= Math.max(2, width / 2);
      const isAside =
        !isValue(first) &&
        ((texts.length === 1 && !/^[\w./-]*\d[\w./-]*$/.test(first)) ||
          (TOTAL.test(first) && ((isShort && texts.length < width) || first.replace(TOTAL, '').length < 2)) ||
          (isShort && index >= lastWithValue && REMARK.test(first)) ||
          (index > lastWithValue && first.includes(' ') && texts.length < width) ||
          keyOf(texts.join('')) === header);
      if (isAside) this.reading.passOver(row);
      else if (row.cells.length > this.headers.length) {
        const message = 'This cell has no header. If a number holds the separator, put it in quotation marks.';
        this.reading.fault(row, row.cells.length - 1, message);
      }
      return !isAside;
    });
  }
}
