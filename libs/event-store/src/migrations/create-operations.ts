import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What running the service needs beside the log. None of it affects a figure. */
export class CreateOperations implements MigrationInterface {
  readonly name = 'CreateOperations1797811200001';

  async up(runner: QueryRunner): Promise<void> {
    const whole = runner.dataSource.options.type === 'postgres' ? 'BIGINT' : 'INTEGER';
    const statements = [
      `CREATE TABLE ballast_inbox (
        sequence ${whole} PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        state TEXT NOT NULL,
        is_announced INTEGER NOT NULL,
        received_at TEXT NOT NULL,
        since TEXT NOT NULL,
        size INTEGER NOT NULL,
        verdict TEXT NOT NULL,
        message TEXT NOT NULL)`,
      'CREATE INDEX ballast_inbox_by_state ON ballast_inbox (state, is_announced, sequence)',
      `CREATE TABLE ballast_holds (
        sequence ${whole} NOT NULL,
        subject TEXT NOT NULL,
        is_exclusive INTEGER NOT NULL,
        PRIMARY KEY (sequence, subject))`,
      'CREATE INDEX ballast_holds_by_subject ON ballast_holds (subject, sequence, is_exclusive)',
      `CREATE TABLE ballast_checkpoints (
        reader TEXT NOT NULL,
        subject TEXT NOT NULL,
        position ${whole} NOT NULL,
        digest TEXT NOT NULL,
        PRIMARY KEY (reader, subject))`,
      `CREATE TABLE ballast_api_keys (
        name TEXT PRIMARY KEY,
        hash TEXT NOT NULL UNIQUE,
        role TEXT NOT NULL,
        portfolios TEXT,
        created_at TEXT NOT NULL,
        created_by TEXT NOT NULL,
        revoked_at TEXT)`,
    ];
    for (const statement of statements) await runner.query(statement);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Waiting messages and keys are never dropped.'));
  }
}
