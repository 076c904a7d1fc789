import { strToU8, zipSync } from 'fflate';
import Papa from 'papaparse';
import { printable } from '#basics';
import { parseDay } from '#market';
import { SERIAL_EPOCH } from '../tables/dates.js';
import { columnLetters } from '../tables/sheet.js';
import type { OutputTable, OutputValue } from './output-table.js';

/** An apostrophe keeps a spreadsheet from running text that starts like a formula. */
function csvCell(value: OutputValue): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return printable(value).replace(/^(?=\s*[=+\-@])/, "'");
  return typeof value === 'number' ? String(value) : 'date' in value ? value.date : value.decimal;
}

/** With a byte-order mark, since Excel otherwise takes UTF-8 for a code page. */
function csvOf({ head, rows }: OutputTable): Uint8Array {
  const lines = [head, ...rows].map((row) => row.map(csvCell));
  return strToU8(`\ufeff${Papa.unparse(lines, { quotes: (cell: string) => cell.includes(';') })}\r\n`);
}

const escaped = (text: string): string =>
  printable(text).replace(/[<>&"]|[\ufffe\uffff]/g, (mark) => `&#${Math.min(mark.charCodeAt(0), 0xfffd)};`);

const [BOLD, DATE] = [1, 2];

function xlsxCell(value: OutputValue, reference: string, isHead: boolean): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') {
    return `<c r="${reference}" t="inlineStr" s="${isHead ? BOLD : 0}"><is><t xml:space="preserve">${escaped(value)}</t></is></c>`;
  }
  if (typeof value === 'number' || 'decimal' in value) return `<c r="${reference}"><v>${csvCell(value)}</v></c>`;
  return `<c r="${reference}" s="${DATE}"><v>${parseDay(value.date)! - SERIAL_EPOCH}</v></c>`;
}

const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SPREADSHEET = 'application/vnd.openxmlformats-officedocument.spreadsheetml';

function relationships(...targets: [type: string, target: string][]): string {
  const each = targets.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

const STYLES =
  `<styleSheet ${MAIN}><numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/></numFmts>` +
  '<fonts><font><sz val="11"/></font><font><b/><sz val="11"/></font></fonts>' +
  '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>' +
  '<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>' +
  '<cellXfs><xf/><xf fontId="1" applyFont="1"/><xf numFmtId="164" applyNumberFormat="1"/></cellXfs></styleSheet>';

const CONTENT_TYPES =
  `<Types xmlns="${SCHEMAS}/package/2006/content-types">` +
  '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
  `<Override PartName="/xl/workbook.xml" ContentType="${SPREADSHEET}.sheet.main+xml"/>` +
  `<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${SPREADSHEET}.worksheet+xml"/>` +
  `<Override PartName="/xl/styles.xml" ContentType="${SPREADSHEET}.styles+xml"/></Types>`;

function xlsxOf({ name, head, rows }: OutputTable): Uint8Array {
  const lines = [head, ...rows].map((row, index) => {
    const cells = row.map((value, column) => xlsxCell(value, `${columnLetters(column)}${index + 1}`, index === 0));
    return `<row r="${index + 1}">${cells.join('')}</row>`;
  });
  const widths = `<cols><col min="1" max="${head.length}" width="18" customWidth="1"/></cols>`;
  const parts = {
    '[Content_Types].xml': CONTENT_TYPES,
    '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONS}"><sheets><sheet name="${escaped(name)}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relationships(['worksheet', 'worksheets/sheet1.xml'], ['styles', 'styles.xml']),
    'xl/styles.xml': STYLES,
    'xl/worksheets/sheet1.xml': `<worksheet ${MAIN}>${widths}<sheetData>${lines.join('')}</sheetData></worksheet>`,
  };
  const declared = Object.entries(parts).map(
    ([path, xml]) => [path, strToU8(`<?xml version="1.0" encoding="UTF-8"?>${xml}`)] as const,
  );
  // A fixed time, so that the same report gives the same bytes.
  return zipSync(Object.fromEntries(declared), { mtime: new Date(2000, 0, 1) });
}

export const WRITERS = {
  csv: { mediaType: 'text/csv; charset=utf-8', write: csvOf },
  xlsx: { mediaType: `${SPREADSHEET}.sheet`, write: xlsxOf },
};
