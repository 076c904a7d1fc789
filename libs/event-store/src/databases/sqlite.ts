import { setTimeout as sleep } from 'node:timers/promises';
import Sqlite from 'libsql';
import pLimit from 'p-limit';
import { DataSource, type MixedList } from 'typeorm';
import { getOrAdd, messageOf } from '#basics';
import { insertRows, queryIn } from '../sql.js';
import { type Database, LOCK_WAIT_MS, lockTimeout, type Session, unavailable } from './database.js';

// A reader waits only while another process recovers or closes the write-ahead log.
const READ_WAIT_MS = 10_000;
const MOST_PAUSE_MS = 8;

/** SQLite's own wait would block the event loop, so a lock is tried for without waiting, and tried again. */
async function execWhenFree(connection: Sqlite.Database, sql: string): Promise<void> {
  for (const deadline = performance.now() + LOCK_WAIT_MS; performance.now() < deadline;) {
    try {
      connection.exec(`PRAGMA busy_timeout = 0; ${sql}`);
      return;
    } catch (error) {
      if (!/database is locked/.test(messageOf(error))) throw error;
    } finally {
      connection.exec(`PRAGMA busy_timeout = ${READ_WAIT_MS}`);
    }
    await sleep(Math.random() * MOST_PAUSE_MS);
  }
  throw lockTimeout();
}

export class SqliteDatabase implements Database {
  readonly dataSource: DataSource;
  readonly rowLock = '';
  readonly byteLength = (column: string) => `length(CAST(${column} AS BLOB))`;
  private connection!: Sqlite.Database;
  private readonly listings = new Map<string, Sqlite.Statement>();
  // There is one connection. A read that ran inside another's transaction would see events that are not yet durable.
  private readonly inTurn = pLimit(1);

  constructor(
    readonly name: string,
    schema: { migrations: MixedList<new () => object>; migrationsTableName: string },
  ) {
    this.dataSource = new DataSource({
      ...schema,
      type: 'better-sqlite3',
      driver: Sqlite,
      database: name,
      prepareDatabase: async (connection: Sqlite.Database) => {
        this.connection = connection;
        await execWhenFree(connection, 'PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
      },
    });
  }

  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.inTurn(() => work(this.session()));
  }

  write<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      await this.orUnavailable(() => execWhenFree(this.connection, 'BEGIN IMMEDIATE'));
      try {
        const result = await work(this.session());
        await this.orUnavailable(() => this.connection.exec('COMMIT'));
        return result;
      } finally {
        if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
      }
    });
  }

  /** A write transaction already keeps every other writer out. */
  lockSchema(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.inTurn(async () => {
      if (!this.dataSource.isInitialized) return;
      // The driver closes lazily. This leaves everything in the main file, unless another process is still at work.
      this.connection.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)');
      await this.dataSource.destroy();
    });
  }

  private session(): Session {
    const runner = this.dataSource.createQueryRunner();
    const session: Session = {
      runner,
      // The driver binds one list as it is, where it would flatten thousands of arguments.
      query: (sql, parameters = []) => this.orUnavailable(() => runner.query(sql, [parameters])),
      queryLists: <Row>(sql: string, parameters: unknown[]) =>
        this.orUnavailable(() => this.listing(sql).all(parameters) as Row[]),
      insertMany: (into, _types, rows) => insertRows(session, into, rows),
      queryKeyed: (sql, parameters, column, keys) => queryIn(session, `${sql} AND ${column} IN (…)`, keys, parameters),
    };
    return session;
  }

  private listing(sql: string): Sqlite.Statement {
    return getOrAdd(this.listings, sql, () => this.connection.prepare(sql).raw());
  }

  private async orUnavailable<T>(step: () => T | Promise<T>): Promise<T> {
    try {
      if (!this.dataSource.isInitialized) throw new Error('it is closed');
      return await step();
    } catch (error) {
      throw unavailable(this.name, error);
    }
  }
}
