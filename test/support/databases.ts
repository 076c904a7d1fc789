import Sqlite from 'libsql';
import pg from 'pg';
import { describeNeeding } from './needing.js';
import { hasPostgres, localPostgres } from './postgres.js';
import { scratchPaths } from './scratch.js';

/** Runs SQL behind Ballast's back. */
export async function sql(location, statement) {
  if (!location.startsWith('postgres://')) {
    const database = new Sqlite(location);
    database.exec('PRAGMA busy_timeout = 10000');
    const rows = /^select/i.test(statement) ? database.prepare(statement).all() : database.exec(statement);
    database.close();
    return rows;
  }
  const client = new pg.Client(location);
  await client.connect();
  try {
    return (await client.query(statement)).rows;
  } finally {
    await client.end();
  }
}

export const describeWithPostgres = describeNeeding(hasPostgres, 'Postgres');

/** Sources of empty databases. Postgres starts when it is first asked for. */
export function databaseKinds() {
  const pathOf = scratchPaths();
  let server;
  let count = 0;
  afterAll(async () => (await server)?.remove());
  const postgres = {
    kind: 'Postgres',
    server: () => (server ??= localPostgres()),
    async fresh() {
      const [{ url }, name] = [await postgres.server(), `log_${++count}`];
      await sql(url, `CREATE DATABASE ${name}`);
      return url.replace(/[^/]*$/, name);
    },
  };
  return [{ kind: 'SQLite', fresh: async () => pathOf('ballast.db') }, postgres];
}

/** The same tests on each kind of database. */
export function describeOnEach(name, body) {
  const [sqlite, postgres] = databaseKinds();
  describe(`${name} SQLite`, () => body(sqlite));
  describeWithPostgres(`${name} Postgres`, () => body(postgres));
}
