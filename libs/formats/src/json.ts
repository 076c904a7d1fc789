import { isSafeNumber, parse } from 'lossless-json';
import { messageOf, printable, Refusal, shown } from '#basics';

const MOST_NESTING = 16;

// A double holds any decimal of up to 15 digits.
const MOST_SAFE_NUMBER_LENGTH = 15;

const [QUOTE, BACKSLASH, COLON, MINUS, DOT] = [0x22, 0x5c, 0x3a, 0x2d, 0x2e];
const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;
const opens = (code: number): boolean => code === 0x5b || code === 0x7b;
const closes = (code: number): boolean => code === 0x5d || code === 0x7d;

function malformed(message: string): Refusal {
  return new Refusal('malformed', 'malformed-json', message);
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((end - before) % 2 === 1) return end;
  }
  return text.length;
}

/** Finds what the built-in parser would pass over in silence, and refuses deep nesting before anything recurses. */
function survey(text: string): { keyCount: number; hasLongNumber: boolean } {
  let [depth, keyCount, numberLength, hasLongNumber] = [0, 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    numberLength = isDigit(code) || code === DOT || code === MINUS ? numberLength + 1 : 0;
    if (numberLength > MOST_SAFE_NUMBER_LENGTH) hasLongNumber = true;
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === COLON) keyCount++;
    else if (closes(code)) depth--;
    else if (opens(code) && ++depth > MOST_NESTING) {
      throw new Refusal('too-large', 'too-deep', `The JSON is nested more than ${MOST_NESTING} levels deep.`);
    }
  }
  return { keyCount, hasLongNumber };
}

function countKeys(value: unknown): number {
  if (typeof value === 'number' && !Number.isFinite(value)) throw malformed('A number is too large to read.');
  if (typeof value !== 'object' || value === null) return 0;
  if (Object.hasOwn(value, '__proto__')) throw malformed('The key "__proto__" is not allowed.');
  let count = 0;
  if (Array.isArray(value)) for (const item of value) count += countKeys(item);
  else for (const key in value) count += 1 + countKeys((value as Record<string, unknown>)[key]);
  return count;
}

/**
 * Parses JSON without losing anything. A key given twice with different values is refused, and a number with more
 * digits than a double holds comes back as text.
 */
export function parseJson(text: string): unknown {
  const { keyCount, hasLongNumber } = survey(text);
  try {
    const value: unknown = JSON.parse(text);
    if (countKeys(value) === keyCount && !hasLongNumber) return value;
    return parse(text, null, {
      parseNumber: (digits) => (isSafeNumber(digits) ? Number(digits) : digits),
      onDuplicateKey: ({ key }) => {
        throw malformed(`The key ${shown(key)} is given twice, with different values. Keep one.`);
      },
    });
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw malformed(`This is not valid JSON: ${printable(messageOf(error))}.`);
  }
}
