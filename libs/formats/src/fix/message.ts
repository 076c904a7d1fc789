import { Refusal, shown } from '#basics';

const SOH = '\u0001';

/** A message's fields in order. A tag repeats within a repeating group. */
export type FixFields = readonly (readonly [tag: number, value: string])[];

/** A message cut from a log, one character for each byte. */
export interface FixText {
  text: string;
  line: number;
}

// Each of these tags gives the length of the field after it, which may hold any byte, the delimiter included.
const LENGTH_TAGS = new Set([90, 93, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621]);

export function badFix(message: string): Refusal {
  return new Refusal('malformed', 'bad-fix', message);
}

/** Whether bytes are FIX messages, perhaps with a logger's own text around them. */
export function isFix(bytes: Uint8Array): boolean {
  const start = Buffer.from(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, 65_536)).toString('latin1');
  const isJson = /^(\xef\xbb\xbf)?\s*(\{|\[\s*[{\]])/.test(start);
  return !isJson && /(?<!\d)8=FIXT?\.\d/.test(start);
}

/** Each message runs from its BeginString to the next one. What follows its checksum is passed over. */
export function* fixTexts(bytes: Uint8Array): Generator<FixText> {
  const log = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const starts = /(?<!\d)8=FIXT?\.\d|(?<=10=\d{3})8=FIXT?\.\d/g;
  let [line, counted] = [1, 0];
  const lineAt = (index: number) => {
    for (; counted < index; counted++)
      if (log[counted] === '\n' || (log[counted] === '\r' && log[counted + 1] !== '\n')) line++;
    return line;
  };
  const indices = [...log.matchAll(starts)].map(({ index }) => index);
  for (const [order, start] of [0, ...indices].entries()) {
    const piece = log.slice(start, indices[order] ?? log.length);
    const length = order === 0 ? 0 : lengthOfMessage(piece);
    if (order > 0) yield { text: piece.slice(0, length), line: lineAt(start) };
    // Fields that have lost their start may be a fill, so they are handed on to be refused.
    const orphan = piece.slice(length).search(/\W(35=8|10=\d{3})(\W|$)/);
    if (orphan >= 0) yield { text: piece.slice(length + orphan), line: lineAt(start + length + orphan + 1) };
  }
}

function delimiterOf(text: string): string | undefined {
  return /^8=FIXT?\.[\d.]+(\W)/.exec(text)?.[1];
}

function lengthOfMessage(piece: string): number {
  const trailer = piece.indexOf(`${delimiterOf(piece) ?? SOH}10=`);
  return trailer < 0 ? piece.length : trailer + '|10=000'.length;
}

function checksumOf(text: string): string {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return String(sum % 256).padStart(3, '0');
}

/** Checks a message's version, length and checksum, and gives its fields. */
export function parseFix(text: string): FixFields {
  const delimiter = delimiterOf(text);
  if (delimiter === undefined) throw badFix('This FIX message has lost its start, "8=FIX.4.4".');
  if (delimiter !== SOH && delimiter !== '|')
    throw badFix(`FIX fields are parted by SOH or "|", not by ${shown(delimiter)}.`);
  const wire = text.replaceAll(delimiter, SOH);
  const [version = '', lengthField = ''] = wire.split(SOH, 2);
  if (version !== '8=FIX.4.4') throw badFix(`Only FIX 4.4 is read, not ${shown(version.slice(2))}.`);
  const checked = wire.slice(0, -'10=000'.length);
  if (!/^10=\d{3}$/.test(wire.slice(checked.length)) || !checked.endsWith(SOH)) {
    throw badFix('The message is cut short: it has no CheckSum (10).');
  }
  // A logger shows SOH as "|" and keeps the checksum. A tool that writes "|" itself sums that.
  const stated = wire.slice(-3);
  if (stated !== checksumOf(checked) && stated !== checksumOf(text.slice(0, checked.length))) {
    throw badFix(`CheckSum (10) is ${stated}, but the bytes sum to ${checksumOf(checked)}. The message was altered.`);
  }
  const body = checked.slice(version.length + lengthField.length + 2);
  if (!/^9=\d+$/.test(lengthField) || Number(lengthField.slice(2)) !== body.length) {
    throw badFix(
      `BodyLength is given as ${shown(lengthField)}, but the body has ${body.length} bytes. The message was altered.`,
    );
  }
  return fieldsOf(body);
}

function fieldsOf(body: string): FixFields {
  const fields: [number, string][] = [];
  for (let at = 0; at < body.length;) {
    const [previousTag = 0, previousValue = ''] = fields.at(-1) ?? [];
    const valueStart = body.indexOf('=', at) + 1;
    const end = LENGTH_TAGS.has(previousTag) ? valueStart + Number(previousValue) : body.indexOf(SOH, at);
    const tag = body.slice(at, valueStart - 1);
    if (valueStart === 0 || !/^\d+$/.test(tag) || !(end >= valueStart) || body[end] !== SOH) {
      throw badFix(`${shown(body.slice(at, at + 20))} is not a field of the form tag=value.`);
    }
    fields.push([Number(tag), body.slice(valueStart, end)]);
    at = end + 1;
  }
  return fields;
}
