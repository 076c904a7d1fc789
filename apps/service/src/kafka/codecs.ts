import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { Decompress } from 'fzstd';
import lz4 from 'lz4js';
import snappy from 'snappyjs';

// Producers cap a batch at about 1 MB before compression.
const MOST_BATCH_BYTES = 128 * 2 ** 20;

// Java's producer frames Snappy blocks behind this mark and two version numbers. librdkafka sends one bare block.
const XERIAL_MARK = Buffer.from('\x82SNAPPY\x00', 'latin1');
const XERIAL_HEADER_BYTES = 16;

function refuseIfLarger(bytes: number): void {
  if (bytes > MOST_BATCH_BYTES) throw new Error(`A compressed batch expands past ${MOST_BATCH_BYTES / 2 ** 20} MiB`);
}

function gathered(fill: (add: (chunk: Uint8Array) => void) => void): Buffer {
  const chunks: Buffer[] = [];
  let size = 0;
  fill((chunk) => {
    refuseIfLarger((size += chunk.length));
    chunks.push(Buffer.from(chunk));
  });
  return Buffer.concat(chunks);
}

function fromSnappy(bytes: Buffer): Buffer {
  if (!bytes.subarray(0, XERIAL_MARK.length).equals(XERIAL_MARK)) return snappy.uncompress(bytes, MOST_BATCH_BYTES);
  return gathered((add) => {
    for (let at = XERIAL_HEADER_BYTES; at < bytes.length;) {
      const end = at + 4 + bytes.readUInt32BE(at);
      add(snappy.uncompress(bytes.subarray(at + 4, end), MOST_BATCH_BYTES));
      at = end;
    }
  });
}

function fromLz4(bytes: Buffer): Buffer {
  // Its published types wrongly say that this returns nothing.
  const bound = (lz4 as unknown as { decompressBound(frame: Uint8Array): number }).decompressBound(bytes);
  refuseIfLarger(bound);
  return Buffer.from(lz4.decompress(bytes, bound));
}

/** By Kafka's number for each codec. */
export const DECOMPRESSORS: Record<number, (bytes: Buffer) => Buffer | Promise<Buffer>> = {
  1: (bytes) => promisify(gunzip)(bytes, { maxOutputLength: MOST_BATCH_BYTES }),
  2: fromSnappy,
  3: fromLz4,
  4: (bytes) => gathered((add) => void new Decompress(add).push(bytes, true)),
};
