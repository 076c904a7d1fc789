import type { Cell } from './database.js';

const TEXT_OID = 25;
const NULL_LENGTH = -1;
const WORD_BYTES = 4;

/** A `text[]` in Postgres's binary form. The driver's own form escapes each quote, and the server then undoes that. */
export function textArray(values: readonly Cell[]): Buffer {
  const texts = values.map((value) => (value === null ? null : String(value)));
  // Dimensions, whether there are nulls, the element type, the length, and the first index.
  const header = [1, Number(texts.includes(null)), TEXT_OID, texts.length, 1];
  const size = texts.reduce(
    (sum, text) => sum + WORD_BYTES + Buffer.byteLength(text ?? ''),
    WORD_BYTES * header.length,
  );
  const bytes = Buffer.allocUnsafe(size);
  let at = header.reduce((offset, word) => bytes.writeInt32BE(word, offset), 0);
  for (const text of texts) {
    const length = text === null ? 0 : bytes.write(text, at + WORD_BYTES);
    at = bytes.writeInt32BE(text === null ? NULL_LENGTH : length, at) + length;
  }
  return bytes;
}
