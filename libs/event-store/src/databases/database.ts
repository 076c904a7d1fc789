import { type DataSource, type QueryRunner } from 'typeorm';
import { messageOf, Refusal } from '#basics';

export const LOCK_WAIT_MS = 60_000;

export type Cell = string | number | null;

/** A connection for the length of one piece of work. Statements mark their parameters with `?`. */
export interface Session {
  readonly runner: QueryRunner;
  query<Row>(sql: string, parameters?: unknown[]): Promise<Row[]>;
  /** The same with each row as a list of its columns, which SQLite reads much faster. */
  queryLists<Row extends unknown[]>(sql: string, parameters: unknown[]): Promise<Row[]>;
  /** Many rows at once. `types` are Postgres's, one for each column. */
  insertMany(into: string, types: readonly string[], rows: readonly Cell[][]): Promise<unknown>;
  /** The rows of a SELECT that ends in a WHERE, for each value of the last column of a unique key. */
  queryKeyed<Row>(sql: string, parameters: unknown[], column: string, keys: readonly string[]): Promise<Row[]>;
}

/** What differs between SQLite and Postgres. */
export interface Database {
  readonly dataSource: DataSource;
  /** For messages. It holds no password. */
  readonly name: string;
  /** Appended to a SELECT that must keep other writers out until the transaction ends. */
  readonly rowLock: string;
  readonly byteLength: (column: string) => string;
  read<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /** Resolves only once the transaction is durable. */
  write<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /** Within `write`, keeps out every other process that would migrate. */
  lockSchema(session: Session): Promise<void>;
  close(): Promise<void>;
}

export function unavailable(name: string, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const message = `The database ${name} cannot be used: ${messageOf(error)}`;
  return Object.assign(new Refusal('unavailable', 'database-unavailable', message), { cause: error });
}

export function lockTimeout(): Refusal {
  const message = `Other writers held the log for over ${LOCK_WAIT_MS / 1000} seconds. Nothing was stored: try again.`;
  return new Refusal('unavailable', 'busy', message);
}
