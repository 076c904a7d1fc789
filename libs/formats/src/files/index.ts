import { isRecord } from '#basics';
import { isFix } from '../fix/log.js';
import type { Payload } from '../payload.js';

export type * from './entries.js';
export * from './options.js';
export * from './templates.js';
export { type Modelled, MOST_FILE_FAULTS } from '../tables/reading.js';
export type { OutputTable, OutputValue } from '../sheets/output-table.js';

const SNIFFED_BYTES = 4_096;

/** Whether a file is JSON or FIX, and not a table. Spaces, zero bytes and byte-order marks may come first. */
export function mayHoldEvents(bytes: Uint8Array): boolean {
  const start = Buffer.from(bytes.subarray(0, SNIFFED_BYTES)).toString('latin1').replaceAll('\0', '');
  return /^[\s\xef\xbb\xbf\xfe\xff]*(\{|\[\s*([^a-z\s]|$)|$)/i.test(start) || (!start.startsWith('PK') && isFix(bytes));
}

/** Whether JSON is a bare policy, and not an event. */
export function isBarePolicy({ inputs: [input, second] }: Payload): boolean {
  const value = input && !second && 'event' in input ? input.event : undefined;
  return isRecord(value) && !('type' in value) && !('data' in value) && ('limits' in value || 'universe' in value);
}

/** The readers and writers bring parsers that nothing else needs, so they are loaded on first use. */
export const loadFileReader = async () => (await import('./read-files.js')).readFiles;
export const loadPolicyReader = async () => (await import('./policy-file.js')).readPolicy;
export const loadTableWriters = async () => (await import('../sheets/writers.js')).WRITERS;
