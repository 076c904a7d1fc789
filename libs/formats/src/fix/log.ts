import { decodeText, encodingOf } from '../decode-text.js';
import { delimiterOf } from './message.js';

const SNIFFED_BYTES = 65_536;
const TRAILER_LENGTH = '|10=000'.length;
const START = /(?:(?<!\d)|(?<=10=\d{3}))8=FIXT?\.\d/g;

// Between messages, any of these may be a lost trade: fields with no start, a start that was cut off, text in
// another encoding, or a JSON event.
const STRAY = /(?<!\w)(?:35=8|150=[FGH]|10=\d{3}|8=FI?X?T?\.?\d?)(?!\w)|8\0+=\0+F|"type"\s*:\s*"\w+\.\w+"/;

/** A message cut from a log, one character for each byte. */
export interface FixText {
  text: string;
  line: number;
}

const latin1Of = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

/** Whether bytes are FIX messages, perhaps with a logger's own text around them. */
export function isFix(bytes: Uint8Array): boolean {
  const start = latin1Of(bytes.subarray(0, SNIFFED_BYTES)).replaceAll('\0', '');
  const isJson = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(\{|\[\s*[{\]])/.test(start);
  return !isJson && start.search(START) >= 0;
}

function nextStart(log: string, from: number): number {
  START.lastIndex = from;
  return START.exec(log)?.index ?? log.length;
}

/** BodyLength finds the end even if a field quotes another message. Where it is wrong, the piece is only to be refused. */
function endOfMessage(log: string, start: number): number {
  const head = log.slice(start, start + 40);
  const trailer = `${delimiterOf(head) ?? '|'}10=`;
  const [header = '', length] = /^8=FIXT?\.[\d.]+\W9=(\d+)/.exec(head) ?? [];
  const stated = start + header.length + Number(length);
  if (length !== undefined && log.startsWith(trailer, stated)) return stated + TRAILER_LENGTH;
  const piece = log.slice(start, nextStart(log, start + 1));
  const found = piece.indexOf(trailer);
  return start + (found < 0 ? piece.length : found + TRAILER_LENGTH);
}

/** The messages in a log, and whatever between them must not be passed over, so that it is refused. */
export function* fixTexts(bytes: Uint8Array): Generator<FixText> {
  const log = latin1Of(encodingOf(bytes) === 'utf-8' ? bytes : Buffer.from(decodeText(bytes)));
  let [line, counted] = [1, 0];
  const lineAt = (index: number) => {
    for (; counted < index; counted++)
      if (log[counted] === '\n' || (log[counted] === '\r' && log[counted + 1] !== '\n')) line++;
    return line;
  };
  for (let at = 0; at < log.length;) {
    const start = nextStart(log, at);
    const stray = log.slice(at, start).search(STRAY);
    if (stray >= 0) yield { text: log.slice(at + stray, start), line: lineAt(at + stray) };
    if (start === log.length) return;
    at = endOfMessage(log, start);
    yield { text: log.slice(start, at), line: lineAt(start) };
  }
}
