import { didYouMean, Refusal, shown } from '#basics';
import { isArchive } from '../tables/archive.js';
import { decodeAnyText, readDelimited, SEPARATORS } from '../tables/delimited.js';
import { keyOf } from '../tables/fields.js';
import { type FindModelled, MOST_FILE_FAULTS, Reading } from '../tables/reading.js';
import { filledTexts, MOST_TABLE_BYTES, type Sheet, tooLarge, unreadable, unsettled } from '../tables/sheet.js';
import { Table } from '../tables/table.js';
import { readWorkbook, type SheetEntry } from '../tables/workbook.js';
import { projectAnnuities } from './annuities.js';
import { Entries, type FileReport, type NamedFile, type ReadFiles } from './entries.js';
import type { Layout } from './layouts/layout.js';
import { LAYOUTS, USUAL_SHEET } from './layouts/layouts.js';
import type { FileOptions } from './options.js';
import { isPolicyText, readPolicy } from './policy-file.js';

const MOST_TITLE_ROWS = 60;
const MOST_COLUMNS = 1_200;
const MOST_SHEETS = 100;
const MOST_NAMED = 12;
const OLD_WORKBOOK = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);

const listed = (names: readonly (string | undefined)[]): string =>
  names.slice(0, MOST_NAMED).map(shown).join(', ') + (names.length > MOST_NAMED ? ' and more' : '');

function recognise(sheet: Sheet, reading: Reading): { table: Table; layout: Layout } | undefined {
  const layouts = LAYOUTS.filter(({ kind }) => kind === (reading.options.kind ?? kind));
  for (const [index, { cells }] of sheet.rows.slice(0, MOST_TITLE_ROWS).entries()) {
    if (cells.length > MOST_COLUMNS) throw tooLarge(`A table holds at most ${MOST_COLUMNS} columns.`);
    const table = new Table(sheet, index, reading);
    const layout = layouts.find((each) => each.fits(table));
    if (layout) return { table, layout };
  }
  return undefined;
}

function unknownLayout(sheet: Sheet | undefined): Refusal {
  const rows = sheet?.rows.slice(0, MOST_TITLE_ROWS).map(filledTexts) ?? [];
  const widest = rows.reduce((best, row) => (row.length > best.length ? row : best), []);
  const seen = widest.length > 0 ? `No layout has the headers ${listed(widest)}.` : 'It holds no table.';
  const message = `${seen} Name the columns with --map FIELD=HEADER and --kind, or start from "ballast template".`;
  return new Refusal('malformed', 'unknown-layout', message);
}

function chosenSheets(sheets: readonly SheetEntry[], wanted: string | undefined): SheetEntry[] {
  if (wanted === undefined) {
    const usual = sheets.filter(({ name = '' }) => USUAL_SHEET.test(name.trim()));
    if (usual.length === 0 && sheets.length > MOST_SHEETS)
      throw unsettled('There are too many sheets. Choose one with --sheet.');
    return usual.length > 0 ? usual.slice(0, 1) : sheets.filter(({ isHidden }) => !isHidden);
  }
  const names = sheets.map(({ name = '' }) => name);
  const exact = sheets.filter(({ name = '' }) => keyOf(name) === keyOf(wanted));
  const found = exact.length > 0 ? exact : sheets.filter(({ name = '' }) => keyOf(name).includes(keyOf(wanted)));
  if (found.length === 1) return found;
  throw unsettled(
    `--sheet ${shown(wanted)} does not name one sheet.${didYouMean(wanted, names)} They are ${listed(names)}.`,
  );
}

class FileReader {
  readonly read: ReadFiles = { entries: new Entries(), reports: [], faults: [] };
  readonly headerKeys = new Set<string>();

  constructor(
    private readonly options: FileOptions,
    private readonly findModelled: FindModelled | undefined,
  ) {}

  readFile({ name, bytes }: NamedFile): void {
    if (bytes.length > MOST_TABLE_BYTES)
      throw tooLarge(`A table holds at most ${MOST_TABLE_BYTES / 2 ** 20} MiB. Split it.`);
    if (OLD_WORKBOOK.equals(bytes.subarray(0, 4)))
      throw unreadable('This is an XLS workbook, or one with a password. Save it as plain XLSX.');
    if (isArchive(bytes)) this.readSheets(name, readWorkbook(bytes));
    else this.readText(name, bytes);
  }

  private readText(name: string, bytes: Uint8Array): void {
    const { text, codePage } = decodeAnyText(bytes, this.options.encoding);
    if (/^\s*</.test(text)) throw unreadable('This is XML or a web page. Download or save it as CSV or XLSX.');
    if (isPolicyText(text)) {
      this.readPolicy(name, text);
      return;
    }
    const sheet = readDelimited(text);
    const report = this.readSheet(name, sheet);
    if (!report) throw unknownLayout(sheet);
    const encoding = codePage ? `${codePage} (--encoding names another)` : 'Unicode';
    report.notes.unshift(`The text is ${encoding}, parted by ${SEPARATORS[sheet.separator!]!}.`);
  }

  private readPolicy(file: string, text: string): void {
    const data = readPolicy(text);
    const portfolio = this.options.portfolio ?? data.portfolio;
    if (typeof portfolio !== 'string') throw unsettled('The policy names no portfolio. Give --portfolio.');
    this.read.entries.policies.push({ place: file, portfolio, data: { ...data, portfolio } });
    this.read.reports.push({ file, layout: 'policy', columns: {}, notes: [], leftOut: [] });
  }

  private readSheets(file: string, all: readonly SheetEntry[]): void {
    const sheets = chosenSheets(all, this.options.sheet).map((entry) => entry.read());
    const reports = sheets.flatMap((sheet) => this.readSheet(file, sheet) ?? []);
    if (reports.length === 0) throw unknownLayout(sheets[0]);
    const others = all.map(({ name }) => name).filter((name) => !reports.some(({ sheet }) => sheet === name));
    if (others.length > 0) reports[0]!.notes.push(`Sheets not read: ${listed(others)}. --sheet chooses one.`);
  }

  private readSheet(file: string, sheet: Sheet): FileReport | undefined {
    const place = sheet.name === undefined ? file : `${file}, sheet ${shown(sheet.name)}`;
    const reading = new Reading(place, this.options, this.findModelled);
    const { table, layout } = recognise(sheet, reading) ?? {};
    if (!table || !layout) return undefined;
    for (const header of table.headers) this.headerKeys.add(keyOf(header));
    layout.read(table, this.options, this.read.entries);
    if (layout.name !== 'fedinvest' && table.headerIndex === sheet.rows.length - 1)
      throw unreadable('There are no rows below the header.');
    if (table.unusedHeaders.length > 0) reading.note(`Columns not read: ${listed(table.unusedHeaders)}.`);
    const { columns, notes, leftOut, faults } = reading;
    const report = {
      file,
      ...(sheet.name !== undefined && { sheet: sheet.name }),
      layout: layout.name,
      columns,
      notes: [...notes],
      leftOut,
    };
    this.read.faults.push(...faults);
    this.read.reports.push(report);
    return report;
  }
}

/** Reads tables and policies, or refuses them with the faults of them all. */
export function readFiles(
  files: readonly NamedFile[],
  options: FileOptions,
  findModelled?: FindModelled,
): Omit<ReadFiles, 'faults'> {
  const reader = new FileReader(options, findModelled);
  const { entries, reports, faults } = reader.read;
  let first: Refusal | undefined;
  for (const file of files) {
    try {
      reader.readFile(file);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (faults.length === 0) first = error;
      faults.push({ path: file.name, message: error.message });
    }
  }
  if (faults.length === 0) {
    const unmatched = options.map?.filter(({ header }) => !reader.headerKeys.has(keyOf(header))) ?? [];
    faults.push(
      ...unmatched.map(({ header }) => ({ path: '--map', message: `No table has the header ${shown(header)}.` })),
    );
    projectAnnuities(entries, options, faults);
  }
  if (faults.length === 0) return { entries, reports };
  const message = `${faults[0]!.path}: ${faults[0]!.message}`;
  throw new Refusal(
    first?.kind ?? 'invalid',
    first?.code ?? 'invalid-file',
    message,
    faults.slice(0, MOST_FILE_FAULTS),
  );
}
