import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { constants, gunzip, gzip } from 'node:zlib';
import type { Database } from './databases/database.js';
import { asNumber } from './sql.js';
import type { Head } from './stored-event.js';

const KEPT = 6;

export interface Snapshot<State> extends Head {
  state: State;
}

const checksumOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Saved folds of the log. They only save time: one that is missing, damaged or unreadable is passed over. */
export class Snapshots<State> {
  constructor(
    private readonly database: Database,
    private readonly version: number,
  ) {}

  /** Latest first. */
  async positions(): Promise<number[]> {
    const sql = 'SELECT position FROM ballast_snapshots WHERE version = ? ORDER BY position DESC';
    const rows = await this.database.read((session) => session.query<{ position: number }>(sql, [this.version]));
    return rows.map(({ position }) => asNumber(position));
  }

  /** The snapshot at a position, if it is whole and was taken of the event that lies there now. */
  async at(position: number): Promise<Snapshot<State> | undefined> {
    const sql = `SELECT s.hash, s.checksum, s.state FROM ballast_snapshots s
      JOIN ballast_events e ON e.position = s.position AND e.hash = s.hash WHERE s.position = ? AND s.version = ?`;
    const [row] = await this.database.read((session) =>
      session.query<{ hash: string; checksum: string; state: ArrayBuffer }>(sql, [position, this.version]),
    );
    if (!row) return undefined;
    try {
      const bytes = Buffer.from(row.state);
      if (checksumOf(bytes) !== row.checksum) return undefined;
      return { position, hash: row.hash, state: deserialize(await promisify(gunzip)(bytes)) as State };
    } catch {
      // A later Node.js writes a form that an earlier one cannot read.
      return undefined;
    }
  }

  /** The latest usable snapshot in (after, through]. */
  async latest(after: number, through: number): Promise<Snapshot<State> | undefined> {
    for (const position of await this.positions()) {
      const snapshot = position > after && position <= through ? await this.at(position) : undefined;
      if (snapshot) return snapshot;
    }
    return undefined;
  }

  /** The state is copied before this returns, so the caller may go on changing it. */
  async save({ position, hash, state }: Snapshot<State>): Promise<void> {
    const bytes = await promisify(gzip)(serialize(state), { level: constants.Z_BEST_SPEED });
    await this.database.write(async (session) => {
      await session.query(
        `INSERT INTO ballast_snapshots (position, version, hash, checksum, state) VALUES (?, ?, ?, ?, ?)
         ON CONFLICT (position, version) DO UPDATE SET hash = excluded.hash, checksum = excluded.checksum, state = excluded.state`,
        [position, this.version, hash, checksumOf(bytes), bytes],
      );
      await session.query(
        `DELETE FROM ballast_snapshots WHERE version < ? OR (version = ? AND position NOT IN
         (SELECT position FROM ballast_snapshots WHERE version = ? ORDER BY position DESC LIMIT ${KEPT}))`,
        [this.version, this.version, this.version],
      );
    });
  }
}
