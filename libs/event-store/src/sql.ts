import type { Session } from './databases/database.js';

const ROWS_A_STATEMENT = 250;

export function* chunks<T>(items: readonly T[], size = ROWS_A_STATEMENT): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** A bracketed list of parameters. */
export function marks(count: number): string {
  return `(${'?,'.repeat(count - 1)}?)`;
}

/** Postgres gives a bigint as text. */
export function asNumber(value: number | string): number {
  return Number(value);
}

export async function insertRows(
  session: Session,
  into: string,
  rows: readonly unknown[][],
  onConflict = '',
): Promise<void> {
  for (const some of chunks(rows)) {
    const list = `${marks(some[0]!.length)},`.repeat(some.length).slice(0, -1);
    await session.query(`INSERT INTO ${into} VALUES ${list} ${onConflict}`, ([] as unknown[]).concat(...some));
  }
}

/** Runs a statement whose `(…)` stands for a list of values, however long, and gathers its rows. */
export async function queryIn<Row>(
  session: Session,
  sql: string,
  values: readonly unknown[],
  before: unknown[] = [],
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const some of chunks(values)) {
    const found = await session.query<Row>(sql.replace('(…)', marks(some.length)), [...before, ...some]);
    if (sql.startsWith('SELECT')) rows.push(...found);
  }
  return rows;
}
