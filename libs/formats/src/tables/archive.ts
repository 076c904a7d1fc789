import { inflateRawSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { Refusal } from '#basics';
import { MOST_EXPANDED_BYTES, tooLarge, unreadable } from './sheet.js';

const MOST_PARTS = 5_000;
const [LOCAL_HEADER, LOCAL_HEADER_BYTES] = [Buffer.from('PK\x03\x04', 'latin1'), 30];

export const isArchive = (bytes: Uint8Array): boolean => LOCAL_HEADER.equals(bytes.subarray(0, 4));

const damaged = () => unreadable('This workbook is damaged. Open it and save it again.');
const expandsTooFar = () => tooLarge(`A workbook expands to at most ${MOST_EXPANDED_BYTES / 2 ** 20} MiB. Split it.`);

interface Part {
  name: string;
  size: number;
  originalSize: number;
  compression: number;
}

function partsOf(bytes: Buffer): Map<string, Part> {
  const parts = new Map<string, Part>();
  let [total, count] = [0, 0];
  const list = (part: Part): boolean => {
    if ((total += part.originalSize) > MOST_EXPANDED_BYTES || ++count > MOST_PARTS) throw expandsTooFar();
    parts.set(part.name.toLowerCase(), part);
    return false;
  };
  try {
    unzipSync(bytes, { filter: list });
  } catch (error) {
    throw error instanceof Refusal ? error : damaged();
  }
  return parts;
}

function storedBytes(bytes: Buffer, { name, size }: Part): Buffer {
  const wanted = Buffer.from(name);
  for (let at = 0; at >= 0 && at + LOCAL_HEADER_BYTES < bytes.length; at = bytes.indexOf(LOCAL_HEADER, at + 1)) {
    const nameEnd = at + LOCAL_HEADER_BYTES + bytes.readUInt16LE(at + 26);
    if (!wanted.equals(bytes.subarray(at + LOCAL_HEADER_BYTES, nameEnd))) continue;
    const start = nameEnd + bytes.readUInt16LE(at + 28);
    return bytes.subarray(start, start + size);
  }
  throw damaged();
}

/** Gives a function that expands one part. Declared sizes may lie, so zlib does it: it can stop at a bound. */
export function openArchive(given: Uint8Array): (name: string) => string | undefined {
  const bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
  const parts = partsOf(bytes);
  let expanded = 0;
  return (name) => {
    const part = parts.get(name.toLowerCase());
    if (!part) return undefined;
    const stored = storedBytes(bytes, part);
    if ((expanded += Math.max(part.size, part.originalSize)) > MOST_EXPANDED_BYTES) throw expandsTooFar();
    try {
      const limit = { maxOutputLength: part.originalSize + 1 };
      return (part.compression === 0 ? stored : inflateRawSync(stored, limit)).toString();
    } catch (error) {
      throw (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE' ? expandsTooFar() : damaged();
    }
  };
}
