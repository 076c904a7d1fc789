import { hash } from 'node:crypto';
import { canonicalJson } from '#basics';

/** What the first event's hash covers in place of a previous one. */
export const GENESIS_HASH = '0'.repeat(64);

/** An event as it lies in the database. `data` and `attributes` are canonical JSON. */
export interface EventRow {
  position: number;
  id: string;
  source: string | null;
  type: string;
  version: number;
  data: string;
  attributes: string | null;
  recordedAt: string;
  actor: string;
  hash: string;
}

/** An event as users see it. */
export interface StoredEvent extends Omit<EventRow, 'data' | 'attributes'> {
  data: Record<string, unknown>;
  attributes?: Record<string, unknown> | undefined;
}

export interface Head {
  position: number;
  hash: string;
}

export const EMPTY_HEAD: Head = { position: 0, hash: GENESIS_HASH };

/** SHA-256 of the previous hash followed by the event's canonical JSON, without its own hash. */
export function hashOf(previousHash: string, row: Omit<EventRow, 'hash'>): string {
  const text = JSON.stringify;
  const attributes = row.attributes === null ? '' : `"attributes":${row.attributes},`;
  const canonical =
    `{"actor":${text(row.actor)},${attributes}"data":${row.data},"id":${text(row.id)},"position":${row.position},` +
    `"recordedAt":${text(row.recordedAt)},"source":${text(row.source)},"type":${text(row.type)},"version":${row.version}}`;
  return hash('sha256', previousHash + canonical);
}

/** The row that puts an event next after a head. */
export function chainedRow(
  head: Head,
  event: Omit<EventRow, 'position' | 'hash' | 'data' | 'attributes'> & {
    data: object;
    attributes?: object | undefined;
  },
): EventRow {
  const { id, source, type, version, recordedAt, actor } = event;
  const [data, attributes] = [canonicalJson(event.data), event.attributes ? canonicalJson(event.attributes) : null];
  const row = { position: head.position + 1, id, source, type, version, data, attributes, recordedAt, actor, hash: '' };
  row.hash = hashOf(head.hash, row);
  return row;
}

export function storedEventOf(row: EventRow): StoredEvent {
  const { position, id, source, type, version, recordedAt, actor, hash } = row;
  const data = JSON.parse(row.data) as StoredEvent['data'];
  const event = { position, id, source, type, version, data, recordedAt, actor, hash };
  return row.attributes === null ? event : { ...event, attributes: JSON.parse(row.attributes) as StoredEvent['data'] };
}

/** Ids are unique within a source. Neither may hold a control character, so the key is unambiguous. */
export function identityOf({ source, id }: Pick<EventRow, 'source' | 'id'>): string {
  return `${source ?? ''}\n${id}`;
}
