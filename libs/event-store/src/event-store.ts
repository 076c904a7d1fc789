import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Refusal } from '#basics';
import { ApiKeys } from './api-keys.js';
import { Checkpoints } from './checkpoints.js';
import { type Database, type Session, unavailable } from './databases/database.js';
import { PostgresDatabase } from './databases/postgres.js';
import { SqliteDatabase } from './databases/sqlite.js';
import { Inbox } from './inbox.js';
import { Log, type LogReader, type TimedHead } from './log.js';
import { migrate, SCHEMA } from './migrations/migrate.js';
import { type SnapshotForm, Snapshots } from './snapshots.js';
import type { EventRow } from './stored-event.js';

/** What to do when a SQLite file does not exist. `pretend` opens an empty log in memory, and leaves no file. */
export type IfMissing = 'create' | 'refuse' | 'pretend';

function databaseAt(location: string, ifMissing: IfMissing): Database {
  if (/^postgres(ql)?:\/\//i.test(location)) {
    try {
      return new PostgresDatabase(location, SCHEMA);
    } catch {
      throw new Refusal('invalid', 'bad-database', 'The database URL cannot be read. Percent-encode its password.');
    }
  }
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(location)) {
    throw new Refusal('invalid', 'bad-database', 'A database is the path of a SQLite file, or a postgres:// URL.');
  }
  const path = resolve(location);
  if (ifMissing === 'create' || existsSync(path)) return new SqliteDatabase(path, SCHEMA);
  if (ifMissing === 'pretend') return new SqliteDatabase(':memory:', SCHEMA);
  throw new Refusal(
    'not-found',
    'no-database',
    `There is no database at ${path}. Check --db, or import some events first.`,
  );
}

/** The tables beside the log, on one connection. */
export interface Tables {
  inbox: Inbox;
  checkpoints: Checkpoints;
  apiKeys: ApiKeys;
}

function tablesOn(session: Session): Tables {
  return { inbox: new Inbox(session), checkpoints: new Checkpoints(session), apiKeys: new ApiKeys(session) };
}

/** The append-only log, in SQLite or Postgres. Any number of processes may share one. */
export class EventStore implements LogReader {
  private constructor(private readonly database: Database) {}

  static async open(location: string, ifMissing: IfMissing = 'create'): Promise<EventStore> {
    const database = databaseAt(location, ifMissing);
    try {
      await database.dataSource.initialize();
      await migrate(database);
    } catch (error) {
      await Promise.allSettled([database.close()]);
      throw unavailable(database.name, error);
    }
    return new EventStore(database);
  }

  get name(): string {
    return this.database.name;
  }

  /** Reads what is durable. */
  reading<T>(work: (log: Omit<Log, 'append'>) => Promise<T>): Promise<T> {
    return this.database.read((session) => work(new Log(this.database, session)));
  }

  /**
   * Runs work with the head locked against every other writer, so that positions have no gaps and commit in order.
   * It resolves once what was appended is durable. If the work throws, nothing is stored.
   */
  appending<T>(work: (log: Log, head: TimedHead, tables: Tables) => Promise<T>): Promise<T> {
    return this.database.write(async (session) => {
      const log = new Log(this.database, session);
      return work(log, await log.head(true), tablesOn(session));
    });
  }

  readingTables<T>(work: (tables: Tables) => Promise<T>): Promise<T> {
    return this.database.read((session) => work(tablesOn(session)));
  }

  /** One transaction, which does not lock the log's head. */
  writingTables<T>(work: (tables: Tables) => Promise<T>): Promise<T> {
    return this.database.write((session) => work(tablesOn(session)));
  }

  head(): Promise<TimedHead> {
    return this.reading((log) => log.head());
  }

  read(after: number, through: number): Promise<EventRow[]> {
    return this.reading((log) => log.read(after, through));
  }

  snapshots<State extends object>(form: SnapshotForm<State>): Snapshots<State> {
    return new Snapshots(this.database, form);
  }

  close(): Promise<void> {
    return this.database.close();
  }
}
