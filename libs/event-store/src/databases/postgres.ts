import { setImmediate as nextTurn } from 'node:timers/promises';
import { DataSource, type MixedList } from 'typeorm';
import { isRecord, Refusal } from '#basics';
import { chunks } from '../sql.js';
import { type Cell, type Database, LOCK_WAIT_MS, lockTimeout, type Session, unavailable } from './database.js';
import { textArray } from './text-array.js';

const CONNECT_WAIT_MS = 10_000;
const QUERY_WAIT_MS = LOCK_WAIT_MS + 30_000;
const LOCK_NOT_AVAILABLE = '55P03';
const ROWS_AN_INSERT = 1_000;

// "BALLAST" in ASCII, to keep clear of other programs' advisory locks.
const SCHEMA_LOCK = 0x42414c4c415354n;

// A process that hangs must not hold the log for ever, and a server that is set to acknowledge early must not.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL lock_timeout = ${LOCK_WAIT_MS};
  SET LOCAL idle_in_transaction_session_timeout = ${5 * LOCK_WAIT_MS};
  SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'`;

function withoutSecrets(url: string): string {
  if (!URL.canParse(url)) return 'at the given URL';
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}

function numbered(sql: string): string {
  let count = 0;
  return sql.replaceAll('?', () => `$${++count}`);
}

/** A list for each column, since planning a statement with a parameter for each value takes as long as running it. */
async function insertByColumns(
  query: Session['query'],
  into: string,
  types: readonly string[],
  rows: readonly Cell[][],
): Promise<void> {
  const sql = `INSERT INTO ${into} SELECT * FROM unnest(${types.map((type) => `?::text[]::${type}[]`).join()})`;
  const columnsOf = (some: Cell[][]) => types.map((_type, column) => textArray(some.map((row) => row[column] ?? null)));
  const [first = [], ...rest] = chunks(rows, ROWS_AN_INSERT);
  let columns = columnsOf(first);
  for (const next of rest) {
    // The next rows are encoded once these have been sent, while the server stores them.
    [, columns] = await Promise.all([query(sql, columns), nextTurn(next).then(columnsOf)]);
  }
  await query(sql, columns);
}

export class PostgresDatabase implements Database {
  readonly dataSource: DataSource;
  readonly name: string;
  readonly rowLock = 'FOR UPDATE';
  readonly byteLength = (column: string) => `octet_length(${column})`;

  constructor(url: string, schema: { migrations: MixedList<new () => object>; migrationsTableName: string }) {
    this.name = withoutSecrets(url);
    this.dataSource = new DataSource({
      ...schema,
      type: 'postgres',
      url,
      applicationName: 'ballast',
      installExtensions: false,
      connectTimeoutMS: CONNECT_WAIT_MS,
      extra: { query_timeout: QUERY_WAIT_MS, keepAlive: true },
      // The pool replaces a lost idle connection, and the next query reports a server that is still away.
      poolErrorHandler: () => undefined,
    });
  }

  async read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const runner = this.dataSource.createQueryRunner();
    const client = (await runner.connect().catch((error: unknown) => {
      throw unavailable(this.name, error);
    })) as { end(): Promise<void> };
    const query = async <Row>(sql: string, parameters?: unknown[]): Promise<Row[]> => {
      try {
        return (await runner.query(numbered(sql), parameters)) as Row[];
      } catch (error) {
        // Its state is unknown, so the connection is not given to anyone else. The server rolls back.
        void client.end();
        throw isRecord(error) && error.code === LOCK_NOT_AVAILABLE ? lockTimeout() : unavailable(this.name, error);
      }
    };
    const queryLists = async <Row extends unknown[]>(sql: string, parameters: unknown[]) =>
      (await query<object>(sql, parameters)).map((row) => Object.values(row) as Row);
    // Given a list, Postgres reads every row under the rest of the key until it has statistics. This must probe.
    const queryKeyed = <Row>(sql: string, parameters: unknown[], column: string, keys: readonly string[]) =>
      query<Row>(
        `SELECT found.* FROM unnest(?::text[]) AS wanted, LATERAL (${sql} AND ${column} = wanted LIMIT 1) AS found`,
        [keys, ...parameters],
      );
    const insertMany: Session['insertMany'] = (into, types, rows) => insertByColumns(query, into, types, rows);
    try {
      return await work({ runner, query, queryLists, queryKeyed, insertMany });
    } finally {
      await runner.release();
    }
  }

  write<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.read(async (session) => {
      await session.query(BEGIN);
      try {
        const result = await work(session);
        await session.query('COMMIT');
        return result;
      } catch (error) {
        await session.query('ROLLBACK').catch((failure: unknown) => {
          if (!(failure instanceof Refusal)) throw failure;
        });
        throw error;
      }
    });
  }

  async lockSchema(session: Session): Promise<void> {
    await session.query(`SELECT pg_advisory_xact_lock(${SCHEMA_LOCK})`);
  }

  async close(): Promise<void> {
    if (this.dataSource.isInitialized) await this.dataSource.destroy();
  }
}
