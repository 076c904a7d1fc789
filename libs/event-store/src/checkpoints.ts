import type { Session } from './databases/database.js';
import { asNumber, insertRows } from './sql.js';

export interface Checkpoint {
  position: number;
  /** Of what was last sent, so that it is not sent again unchanged. */
  digest: string;
}

/** How far each reader of the log has got, for each of its subjects. */
export class Checkpoints {
  constructor(private readonly session: Session) {}

  async of(reader: string): Promise<Map<string, Checkpoint>> {
    const sql = 'SELECT subject, position, digest FROM ballast_checkpoints WHERE reader = ?';
    const rows = await this.session.query<Checkpoint & { subject: string }>(sql, [reader]);
    return new Map(rows.map(({ subject, position, digest }) => [subject, { position: asNumber(position), digest }]));
  }

  /** A checkpoint never moves back, even if an instance that has lost its share is late to learn of it. */
  async advance(reader: string, checkpoints: ReadonlyMap<string, Checkpoint>): Promise<void> {
    // In a fixed order, so that two instances cannot deadlock on each other's rows.
    const rows = [...checkpoints.keys()].sort().map((subject) => {
      const { position, digest } = checkpoints.get(subject)!;
      return [reader, subject, position, digest];
    });
    const onConflict = `ON CONFLICT (reader, subject) DO UPDATE SET position = excluded.position, digest = excluded.digest
      WHERE excluded.position >= ballast_checkpoints.position`;
    await insertRows(this.session, 'ballast_checkpoints (reader, subject, position, digest)', rows, onConflict);
  }
}
