import { getOrAdd, invariant } from '#basics';
import { DamagedLog } from './damage.js';
import type { Database, Session } from './databases/database.js';
import { asNumber, queryIn } from './sql.js';
import { type EventRow, type Head, identityOf } from './stored-event.js';

const COLUMNS = 'position, id, source, type, version, data, attributes, recorded_at, actor, hash';
const COLUMN_TYPES = ['bigint', 'text', 'text', 'text', 'integer', 'text', 'text', 'text', 'text', 'text'];
const SELECT_EVENTS = `SELECT ${COLUMNS.replace('recorded_at', 'recorded_at AS "recordedAt"')} FROM ballast_events`;

const MOST_PAGE_BYTES = 32 * 2 ** 20;

export interface LogReader {
  /** The events in (after, through], or a leading part of them where they are large. */
  read(after: number, through: number): Promise<EventRow[]>;
}

export interface TimedHead extends Head {
  /** Of the last event. It is empty while there is none. */
  recordedAt: string;
}

type Columns = [number, string, string, string, number, string, string | null, string, string, string];

function rowOf(list: Columns): EventRow {
  return {
    position: list[0],
    id: list[1],
    source: list[2],
    type: list[3],
    version: list[4],
    data: list[5],
    attributes: list[6],
    recordedAt: list[7],
    actor: list[8],
    hash: list[9],
  };
}

function normalized(rows: EventRow[]): EventRow[] {
  for (const row of rows) {
    row.position = asNumber(row.position);
    // A unique index treats nulls as distinct, so "no source" is stored as empty text.
    if (row.source === '') row.source = null;
  }
  return rows;
}

/** The log's SQL, on one connection. */
export class Log implements LogReader {
  constructor(
    private readonly database: Database,
    private readonly session: Session,
  ) {}

  async head(lock = false): Promise<TimedHead> {
    const sql = `SELECT position, hash, recorded_at AS "recordedAt" FROM ballast_head ${lock ? this.database.rowLock : ''}`;
    const [head] = await this.session.query<TimedHead>(sql);
    if (!head) throw new DamagedLog(await this.lastPosition(), 'the record of the head was removed');
    return { position: asNumber(head.position), hash: head.hash, recordedAt: head.recordedAt };
  }

  async lastPosition(): Promise<number> {
    const [row] = await this.session.query<{ last: number | null }>('SELECT max(position) AS last FROM ballast_events');
    return asNumber(row?.last ?? 0);
  }

  /** The position of a row that lies outside 1 to the head, where no append can have put it. */
  async strayPosition(): Promise<number | undefined> {
    const [row] = await this.session.query<{ stray: number | null }>(
      'SELECT min(position) AS stray FROM ballast_events WHERE position < 1 OR position > (SELECT position FROM ballast_head)',
    );
    return typeof row?.stray === 'number' || typeof row?.stray === 'string' ? asNumber(row.stray) : undefined;
  }

  async read(after: number, through: number): Promise<EventRow[]> {
    const range = 'WHERE position > ? AND position <= ?';
    const sizeSql = `SELECT sum(${this.database.byteLength('data')}) AS bytes FROM ballast_events ${range}`;
    for (; through > after + 1; through = after + Math.ceil((through - after) / 4)) {
      const [size] = await this.session.query<{ bytes: number | null }>(sizeSql, [after, through]);
      if (asNumber(size?.bytes ?? 0) <= MOST_PAGE_BYTES) break;
    }
    const lists = await this.session.queryLists<Columns>(`${SELECT_EVENTS} ${range} ORDER BY position`, [
      after,
      through,
    ]);
    return normalized(lists.map(rowOf));
  }

  async at(positions: readonly number[]): Promise<EventRow[]> {
    const rows = normalized(await queryIn<EventRow>(this.session, `${SELECT_EVENTS} WHERE position IN (…)`, positions));
    return rows.sort((a, b) => a.position - b.position);
  }

  /** The events of some types, up to a position, whose data holds a text. SQLite also gives those in another case. */
  async holding(types: readonly string[], text: string, through: number): Promise<EventRow[]> {
    const sql = `${SELECT_EVENTS} WHERE position <= ? AND data LIKE ? ESCAPE '!' AND type IN (…) ORDER BY position`;
    return normalized(await queryIn(this.session, sql, types, [through, `%${text.replace(/[!%_]/g, '!$&')}%`]));
  }

  /** The stored events that share a source and id with any of these, by identity. */
  async withIdentities(events: readonly Pick<EventRow, 'source' | 'id'>[]): Promise<Map<string, EventRow>> {
    const idsBySource = new Map<string, string[]>();
    for (const { source, id } of events) getOrAdd(idsBySource, source ?? '', () => []).push(id);
    const found = new Map<string, EventRow>();
    for (const [source, ids] of idsBySource) {
      const rows = await this.session.queryKeyed<EventRow>(`${SELECT_EVENTS} WHERE source = ?`, [source], 'id', ids);
      for (const row of normalized(rows)) found.set(identityOf(row), row);
    }
    return found;
  }

  /** The last position recorded at or before an instant. Times never go back along the log, so it is a bisection. */
  async positionKnownAt(instant: string): Promise<number> {
    let [low, high] = [0, (await this.head()).position];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      const sql = 'SELECT recorded_at AS at FROM ballast_events WHERE position = ?';
      const [row] = await this.session.query<{ at: string }>(sql, [middle]);
      if (!row) throw new DamagedLog(middle, 'the event was removed');
      if (row.at <= instant) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Only while the head is locked. */
  async append(head: Head, rows: readonly EventRow[]): Promise<void> {
    const last = rows.at(-1);
    if (!last) return;
    invariant(last.position === head.position + rows.length, 'appended events follow the head with no gaps');
    const values = rows.map(({ position, id, source, type, version, data, attributes, recordedAt, actor, hash }) => {
      return [position, id, source ?? '', type, version, data, attributes, recordedAt, actor, hash];
    });
    await this.session.insertMany(`ballast_events (${COLUMNS})`, COLUMN_TYPES, values);
    const sql = 'UPDATE ballast_head SET position = ?, hash = ?, recorded_at = ?';
    await this.session.query(sql, [last.position, last.hash, last.recordedAt]);
  }
}
