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

/** How a state is cut into parts that can be cloned. The first is the state itself, less what the others add to it. */
export interface SnapshotForm<State> {
  readonly version: number;
  /** Once the first part is taken, the others must not depend on the state staying as it is. */
  split(state: State): Iterable<unknown>;
  join(state: State, part: unknown): void;
}

const LENGTH_BYTES = 4;

async function packed(parts: Iterable<unknown>): Promise<Buffer> {
  const pieces: Buffer[] = [];
  for (const part of parts) {
    const piece = await promisify(gzip)(serialize(part), { level: constants.Z_BEST_SPEED, chunkSize: 2 ** 18 });
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32BE(piece.length);
    pieces.push(length, piece);
  }
  return Buffer.concat(pieces);
}

async function* unpacked(bytes: Buffer): AsyncGenerator {
  for (let start = 0, end; start < bytes.length; start = end) {
    end = start + LENGTH_BYTES + bytes.readUInt32BE(start);
    yield deserialize(await promisify(gunzip)(bytes.subarray(start + LENGTH_BYTES, end), { chunkSize: 2 ** 18 }));
  }
}

const checksumOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

/** Saved folds of the log. They only save time: one that is missing, damaged or unreadable is passed over. */
export class Snapshots<State extends object> {
  constructor(
    private readonly database: Database,
    private readonly form: SnapshotForm<State>,
  ) {}

  /** Latest first. */
  async positions(): Promise<number[]> {
    const sql = 'SELECT position FROM ballast_snapshots WHERE version = ? ORDER BY position DESC';
    const rows = await this.database.read((session) => session.query<{ position: number }>(sql, [this.form.version]));
    return rows.map(({ position }) => asNumber(position));
  }

  /** The snapshot at a position, if it is whole and was taken of the event that lies there now. */
  async at(position: number): Promise<Snapshot<State> | undefined> {
    const sql = `SELECT s.hash, s.checksum, s.state FROM ballast_snapshots s
      JOIN ballast_events e ON e.position = s.position AND e.hash = s.hash WHERE s.position = ? AND s.version = ?`;
    const [row] = await this.database.read((session) =>
      session.query<{ hash: string; checksum: string; state: ArrayBuffer }>(sql, [position, this.form.version]),
    );
    if (!row) return undefined;
    try {
      const bytes = Buffer.from(row.state);
      if (checksumOf(bytes) !== row.checksum) return undefined;
      let state: State | undefined;
      for await (const part of unpacked(bytes)) {
        if (state === undefined) state = part as State;
        else this.form.join(state, part);
      }
      return state && { position, hash: row.hash, state };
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
    const bytes = await packed(this.form.split(state));
    await this.database.write(async (session) => {
      await session.query(
        `INSERT INTO ballast_snapshots (position, version, hash, checksum, state) VALUES (?, ?, ?, ?, ?)
         ON CONFLICT (position, version) DO UPDATE SET hash = excluded.hash, checksum = excluded.checksum, state = excluded.state`,
        [position, this.form.version, hash, checksumOf(bytes), bytes],
      );
      await session.query(
        `DELETE FROM ballast_snapshots WHERE version < ? OR (version = ? AND position NOT IN
         (SELECT position FROM ballast_snapshots WHERE version = ? ORDER BY position DESC LIMIT ${KEPT}))`,
        [this.form.version, this.form.version, this.form.version],
      );
    });
  }
}
