import { SaxesParser } from 'saxes';
import { Decimal, decimalText } from '#basics';
import { dayText } from '#market';
import { openArchive } from './archive.js';
import { dayOfSerial } from './dates.js';
import { type Cell, type Row, rowAdder, type Sheet, unreadable } from './sheet.js';

const DAYS_FROM_1900_TO_1904 = 1_462;
const MOST_DEPTH = 64;

export interface SheetEntry {
  name?: string;
  isHidden: boolean;
  read(): Sheet;
}

type Attributes = Partial<Record<string, string>>;
type Format = 'date' | 'percent' | 'plain';

/** Calls back as each element closes, with its attributes, its own text and its parent's name. */
function walk(
  xml: string | undefined,
  visit: (tag: string, attributes: Attributes, text: string, parent: string) => void,
) {
  if (xml === undefined) return;
  const parser = new SaxesParser();
  const open: string[] = [];
  let text = '';
  const damaged = () => unreadable('This workbook is damaged: a part of it is not valid XML. Save it again.');
  parser.on('error', () => {
    throw damaged();
  });
  parser.on('opentag', ({ name }) => {
    if (open.push(name.slice(name.indexOf(':') + 1)) > MOST_DEPTH) throw damaged();
    text = '';
  });
  parser.on('text', (more) => (text += more));
  parser.on('cdata', (more) => (text += more));
  parser.on('closetag', ({ attributes }) => visit(open.pop()!, attributes, text, open.at(-1) ?? ''));
  parser.write(xml).close();
}

function sharedStringsOf(xml: string | undefined): string[] {
  const strings: string[] = [];
  let current = '';
  walk(xml, (tag, _attributes, text, parent) => {
    if (tag === 't' && parent !== 'rPh') current += text;
    if (tag !== 'si') return;
    strings.push(current.replaceAll('_x000D_', ''));
    current = '';
  });
  return strings;
}

function formatsOf(xml: string | undefined): Format[] {
  const codes = new Map<number, string>();
  const formats: Format[] = [];
  walk(xml, (tag, { numFmtId, formatCode = '' }, _text, parent) => {
    const id = Number(numFmtId);
    if (tag === 'numFmt') codes.set(id, formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*]|[\\_*]./g, ''));
    if (tag !== 'xf' || parent !== 'cellXfs') return;
    const code = codes.get(id) ?? ([9, 10].includes(id) ? '%' : [14, 15, 16, 17, 22].includes(id) ? 'd' : '');
    formats.push(code.includes('%') ? 'percent' : /[dy]/i.test(code) ? 'date' : 'plain');
  });
  return formats;
}

function numberCell(text: string, format: Format | undefined, epochDays: number): Cell {
  const stored = Number(text);
  if (text.trim() === '' || !Number.isFinite(stored)) return text;
  const day = format === 'date' ? dayOfSerial(stored + epochDays) : undefined;
  if (day !== undefined) return dayText(day);
  // A formula leaves binary noise after a short decimal, as in 0.30000000000000004.
  const short = Number(stored.toPrecision(12));
  const value = short === Number(stored.toPrecision(15)) ? short : stored;
  if (format !== 'percent') return { digits: String(value), isPercent: false };
  return { digits: decimalText(new Decimal(value).times(100)), isPercent: true };
}

function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference ?? '')?.[0].split('');
  return letters && letters.reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** Lists a workbook's sheets. Each is parsed only when it is asked for, and formulas give their saved values. */
export function readWorkbook(bytes: Uint8Array): SheetEntry[] {
  const part = openArchive(bytes);
  const book = part('xl/workbook.xml');
  if (book === undefined)
    throw unreadable('This is a zip file, but not an XLSX workbook. Unpack it, or save it as XLSX.');
  const targets = new Map<string | undefined, string>();
  walk(part('xl/_rels/workbook.xml.rels'), (_tag, { Id, Target = '' }) => {
    targets.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`);
  });
  const [strings, formats] = [sharedStringsOf(part('xl/sharedStrings.xml')), formatsOf(part('xl/styles.xml'))];
  const add = rowAdder();
  let epochDays = 0;

  function rowsOf(path: string): Row[] {
    const rows: Row[] = [];
    let [cells, number]: [Cell[], number] = [[], 0];
    let value: string | undefined;
    walk(part(path), (tag, { r, s = '0', t = 'n' }, text, parent) => {
      if (tag === 'f') value ??= '#UNCALCULATED';
      else if (tag === 'v' && (text !== '' || value === undefined)) value = text;
      else if (tag === 't' && parent !== 'rPh') value = (value ?? '') + text;
      else if (tag === 'c') {
        const given = t === 'str' && value === '#UNCALCULATED' ? '' : (value ?? '');
        const cell =
          t === 's' ? strings[Number(given)] : t === 'n' ? numberCell(given, formats[Number(s)], epochDays) : given;
        if (cell || r === undefined) cells[columnOf(r) ?? cells.length] = cell ?? '';
        value = undefined;
      } else if (tag === 'row') {
        add(rows, (number = Number(r) || number + 1), cells);
        cells = [];
      }
    });
    return rows;
  }

  const sheets: SheetEntry[] = [];
  walk(book, (tag, attributes) => {
    if (tag === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) epochDays = DAYS_FROM_1900_TO_1904;
    if (tag !== 'sheet') return;
    const { name = '', state = 'visible' } = attributes;
    const path = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]) ?? '';
    sheets.push({ name, isHidden: state !== 'visible', read: () => ({ name, rows: rowsOf(path) }) });
  });
  return sheets;
}
