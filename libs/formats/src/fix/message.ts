import { isUtf8 } from 'node:buffer';
import { Refusal, shown } from '#basics';

const SOH = '\u0001';

/** A message's fields in order. A tag repeats within a repeating group. */
export type FixFields = readonly (readonly [tag: number, value: string])[];

// Each of these tags gives the length of the field after it, which may hold any byte, the delimiter included.
const LENGTH_TAGS = new Set([90, 93, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621]);

function badFix(message: string): Refusal {
  return new Refusal('malformed', 'bad-fix', message);
}

export function delimiterOf(text: string): string | undefined {
  return /^8=FIXT?\.[\d.]+(\W)/.exec(text)?.[1];
}

function checksumOf(text: string): string {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum += text.charCodeAt(at);
  return String(sum % 256).padStart(3, '0');
}

/** Checks a message's version, length and checksum, and gives its fields. The text has one character for each byte. */
export function parseFix(text: string): FixFields {
  const delimiter = delimiterOf(text);
  if (delimiter === undefined)
    throw badFix(`${shown(text.slice(0, 30))} is not a whole FIX message, which starts "8=FIX.4.4".`);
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

/** The standard's Latin-1, unless the bytes are UTF-8, which most engines write. */
function textOf(value: string): string {
  if (!/[\x80-\xff]/.test(value)) return value;
  const bytes = Buffer.from(value, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : value;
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
    fields.push([Number(tag), textOf(body.slice(valueStart, end))]);
    at = end + 1;
  }
  return fields;
}
