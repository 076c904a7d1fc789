import type { MigrationInterface, QueryRunner } from 'typeorm';

export class CreateLog implements MigrationInterface {
  // TypeORM orders migrations by the timestamp that ends the name.
  readonly name = 'CreateLog1797811200000';

  async up(runner: QueryRunner): Promise<void> {
    const isPostgres = runner.dataSource.options.type === 'postgres';
    // In SQLite only INTEGER makes the key the row's own id. Postgres's "C" order is the same on every server.
    const [whole, text, bytes] = isPostgres ? ['BIGINT', 'TEXT COLLATE "C"', 'BYTEA'] : ['INTEGER', 'TEXT', 'BLOB'];
    await runner.query(`CREATE TABLE ballast_events (
      position ${whole} PRIMARY KEY,
      source ${text} NOT NULL,
      id ${text} NOT NULL,
      type TEXT NOT NULL,
      version INTEGER NOT NULL,
      data TEXT NOT NULL,
      attributes TEXT,
      recorded_at TEXT NOT NULL,
      actor TEXT NOT NULL,
      hash TEXT NOT NULL,
      UNIQUE (source, id))`);
    await runner.query(`CREATE TABLE ballast_head (
      only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
      position ${whole} NOT NULL,
      hash TEXT NOT NULL,
      recorded_at TEXT NOT NULL)`);
    await runner.query(`INSERT INTO ballast_head VALUES (1, 0, '${'0'.repeat(64)}', '')`);
    await runner.query(`CREATE TABLE ballast_snapshots (
      position ${whole} NOT NULL,
      version INTEGER NOT NULL,
      hash TEXT NOT NULL,
      checksum TEXT NOT NULL,
      state ${bytes} NOT NULL,
      PRIMARY KEY (position, version))`);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('The log is never dropped.'));
  }
}
