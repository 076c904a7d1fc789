import iconv from 'iconv-lite';
import Papa from 'papaparse';
import { Refusal, shown } from '#basics';
import { decodeText } from '../decode-text.js';
import { type Row, rowAdder, type Sheet, unreadable } from './sheet.js';

const SAMPLE_CHARACTERS = 100_000;
export const SEPARATORS: Record<string, string> = { '\t': 'tabs', ';': 'semicolons', '|': 'bars', ',': 'commas' };

/** Unicode where the bytes are valid as such, and otherwise a code page, which is named in the result. */
export function decodeAnyText(bytes: Uint8Array, encoding?: string): { text: string; codePage?: string } {
  if (encoding !== undefined && !iconv.encodingExists(encoding)) {
    throw unreadable(`${shown(encoding)} is not an encoding. Give --encoding a name such as windows-1250.`);
  }
  try {
    return { text: decodeText(bytes) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
  }
  if (bytes.includes(0)) throw unreadable('This is neither text nor an XLSX workbook. Save it as CSV or XLSX.');
  // Western text has its accents one at a time. Runs of them are another script, or UTF-8 with a broken byte.
  if (
    encoding === undefined &&
    /[\xa1-\xff]{4}|\xc3[\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]|(\x83.){3}/.test(Buffer.from(bytes).toString('latin1'))
  ) {
    throw unreadable(
      'This is neither Unicode nor Western text. Save it as UTF-8, or give --encoding, such as windows-1251.',
    );
  }
  const codePage = encoding ?? 'windows-1252';
  return { text: iconv.decode(Buffer.from(bytes), codePage), codePage };
}

/** Commas also sit inside numbers and names, so any other separator that parts most lines comes first. */
function separatorOf(text: string): string {
  const lines = text
    .slice(0, SAMPLE_CHARACTERS)
    .replace(/"[^"\n]*"/g, 'x')
    .split('\n');
  const count = (mark: string) => lines.filter((line) => line.trim().includes(mark)).length;
  const least = Math.max(1, 0.6 * count(','));
  const [best] = ['\t', ';', '|'].sort((a, b) => count(b) - count(a));
  return count(best!) >= least ? best! : ',';
}

export function readDelimited(given: string): Sheet {
  const declared = /^"?sep=([\t;|,])"?(?=[\r\n])/i.exec(given);
  const whole = given.slice(declared?.[0].length).replace(/\r\n?/g, '\n').replaceAll('\u001a', '');
  const separator = declared?.[1] ?? separatorOf(whole);
  // Padding before a quote would make the quote part of the text.
  const text = whole.replace(new RegExp(`(^|[${separator}]) {1,200}"(?![${separator}]|$)`, 'gm'), '$1"').trimEnd();
  const [rows, add]: [Row[], ReturnType<typeof rowAdder>] = [[], rowAdder()];
  let number = 0;
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: '\n',
    step({ data, errors }) {
      number++;
      if (errors.length > 0) throw unreadable(`Row ${number} has a quotation mark that is not closed. Mend it.`);
      add(rows, number, data);
    },
  });
  return { rows, separator };
}
