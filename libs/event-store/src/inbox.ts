import type { Fault } from '#basics';
import type { Session } from './databases/database.js';
import { asNumber, insertRows, queryIn } from './sql.js';

export const MESSAGE_STATES = ['waiting', 'rejected', 'dismissed'] as const;
export type MessageState = (typeof MESSAGE_STATES)[number];

/** A message exactly as the broker gave it. Bytes are in base64. */
export interface RawMessage {
  origin: { topic: string; partition: number; offset: string };
  key: string | null;
  headers: Record<string, string>;
  value: string | null;
}

/** Why a message is not in the log. */
export interface Verdict {
  code: string;
  reason: string;
  errors: readonly Fault[];
  dismissedBy?: string;
}

export interface InboxEntry {
  /** Its place in the order of arrival. */
  sequence: number;
  id: string;
  state: MessageState;
  receivedAt: string;
  /** When it entered its state. */
  since: string;
  verdict: Verdict;
  message: RawMessage;
}

/** A waiting message's claim on something whose events must stay in order. Two claims clash if either is exclusive. */
export interface Hold {
  subject: string;
  isExclusive: boolean;
}

type Row = Omit<InboxEntry, 'verdict' | 'message'> & { verdict: string; message: string };

const SELECT_ENTRIES =
  'SELECT sequence, id, state, received_at AS "receivedAt", since, verdict, message FROM ballast_inbox';
const MOST_PAGE_BYTES = 16 * 2 ** 20;

function entryOf(row: Row): InboxEntry {
  const [verdict, message] = [JSON.parse(row.verdict) as Verdict, JSON.parse(row.message) as RawMessage];
  return { ...row, sequence: asNumber(row.sequence), verdict, message };
}

/** The messages from a broker that wait or were rejected. Change it only while the log's head is locked. */
export class Inbox {
  constructor(private readonly session: Session) {}

  async counts(): Promise<Record<MessageState, number>> {
    const sql = 'SELECT state, count(*) AS count FROM ballast_inbox GROUP BY state';
    const counts = { waiting: 0, rejected: 0, dismissed: 0 };
    for (const row of await this.session.query<{ state: MessageState; count: number }>(sql))
      counts[row.state] = asNumber(row.count);
    return counts;
  }

  async lastSequence(): Promise<number> {
    const [row] = await this.session.query<{ last: number | null }>('SELECT max(sequence) AS last FROM ballast_inbox');
    return asNumber(row?.last ?? 0);
  }

  async knownIds(ids: readonly string[]): Promise<Set<string>> {
    const rows = await queryIn<{ id: string }>(this.session, 'SELECT id FROM ballast_inbox WHERE id IN (…)', ids);
    return new Set(rows.map(({ id }) => id));
  }

  async find(id: string): Promise<InboxEntry | undefined> {
    return (await this.session.query<Row>(`${SELECT_ENTRIES} WHERE id = ?`, [id])).map(entryOf)[0];
  }

  /** In order of arrival. There are fewer than `limit` where they are large. */
  page(states: readonly MessageState[], after: number, limit: number): Promise<InboxEntry[]> {
    return this.pageWhere(`state IN (${states.map(() => '?').join()}) AND sequence > ?`, [...states, after], limit);
  }

  /** Rejected messages that have not yet been published. */
  unannounced(limit: number): Promise<InboxEntry[]> {
    return this.pageWhere(`state IN ('rejected', 'dismissed') AND is_announced = 0`, [], limit);
  }

  async markAnnounced(entries: readonly InboxEntry[]): Promise<void> {
    // One that was retried and rejected again in the meantime has a later time, and is announced again.
    for (const since of new Set(entries.map((entry) => entry.since))) {
      const ids = entries.filter((entry) => entry.since === since).map(({ id }) => id);
      await queryIn(this.session, 'UPDATE ballast_inbox SET is_announced = 1 WHERE since = ? AND id IN (…)', ids, [
        since,
      ]);
    }
  }

  /** For each subject that an earlier waiting message holds, whether any holds it exclusively. */
  async holdsBefore(sequence: number, subjects: readonly string[]): Promise<Map<string, boolean>> {
    if ((await this.session.query('SELECT 1 AS found FROM ballast_holds LIMIT 1')).length === 0) return new Map();
    const sql =
      'SELECT subject, max(is_exclusive) AS most FROM ballast_holds WHERE sequence < ? AND subject IN (…) GROUP BY subject';
    const rows = await queryIn<{ subject: string; most: number }>(
      this.session,
      sql,
      [...new Set(subjects)],
      [sequence],
    );
    return new Map(rows.map(({ subject, most }) => [subject, most === 1]));
  }

  /** Adds or replaces entries. */
  async save(entries: readonly (InboxEntry & { holds: readonly Hold[] })[]): Promise<void> {
    await this.remove(entries);
    const rows = entries.map(({ sequence, id, state, receivedAt, since, verdict, message }) => {
      const text = JSON.stringify(message);
      return [sequence, id, state, 0, receivedAt, since, text.length, JSON.stringify(verdict), text];
    });
    await insertRows(
      this.session,
      'ballast_inbox (sequence, id, state, is_announced, received_at, since, size, verdict, message)',
      rows,
    );
    const holds = entries.flatMap(({ sequence, holds }) =>
      holds.map((hold) => [sequence, hold.subject, Number(hold.isExclusive)]),
    );
    await insertRows(this.session, 'ballast_holds (sequence, subject, is_exclusive)', holds);
  }

  /** It stays on record, so that a second delivery does not bring it back. One that was only waiting is never announced. */
  async dismiss({ sequence, state, verdict }: InboxEntry, dismissedBy: string, since: string): Promise<void> {
    await this.session.query('DELETE FROM ballast_holds WHERE sequence = ?', [sequence]);
    await this.session.query(
      `UPDATE ballast_inbox SET state = 'dismissed', since = ?, verdict = ?${state === 'waiting' ? ', is_announced = 1' : ''} WHERE sequence = ?`,
      [since, JSON.stringify({ ...verdict, dismissedBy }), sequence],
    );
  }

  async remove(entries: readonly Pick<InboxEntry, 'sequence'>[]): Promise<void> {
    const sequences = entries.map(({ sequence }) => sequence);
    for (const table of ['ballast_inbox', 'ballast_holds']) {
      await queryIn(this.session, `DELETE FROM ${table} WHERE sequence IN (…)`, sequences);
    }
  }

  /** Drops all but the latest of the messages that are settled and published. */
  async prune(kept: number): Promise<void> {
    const settled = `state IN ('rejected', 'dismissed') AND is_announced = 1`;
    await this.session.query(`DELETE FROM ballast_inbox WHERE ${settled} AND sequence <=
      (SELECT sequence FROM ballast_inbox WHERE ${settled} ORDER BY sequence DESC LIMIT 1 OFFSET ${kept})`);
  }

  private async pageWhere(where: string, parameters: unknown[], limit: number): Promise<InboxEntry[]> {
    const sql = `SELECT sequence, size FROM ballast_inbox WHERE ${where} ORDER BY sequence LIMIT ${limit}`;
    const sequences: number[] = [];
    let bytes = 0;
    for (const { sequence, size } of await this.session.query<{ sequence: number; size: number }>(sql, parameters)) {
      if (sequences.length > 0 && (bytes += size) > MOST_PAGE_BYTES) break;
      sequences.push(sequence);
    }
    return (
      await queryIn<Row>(this.session, `${SELECT_ENTRIES} WHERE sequence IN (…) ORDER BY sequence`, sequences)
    ).map(entryOf);
  }
}
