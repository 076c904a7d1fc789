import { isRecord, Refusal } from '#basics';

export function encodingOf([first, second]: Uint8Array): string {
  // JSON begins with an ASCII character, so a zero byte beside it shows UTF-16 even with no byte-order mark.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Anything else is refused, since a guess would alter ids. */
export function decodeText(bytes: Uint8Array): string {
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes('\0')) return text;
  } catch (error) {
    if (!isRecord(error) || error.code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
  }
  throw new Refusal('malformed', 'bad-encoding', 'This is not text in UTF-8 or UTF-16. Save it as UTF-8.');
}
