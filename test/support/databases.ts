import Sqlite from 'libsql';
import pg from 'pg';
import { embeddedPostgres } from './postgres.js';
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

/** Sources of empty databases, for `describe.each`. Postgres starts when it is first asked for. */
export function databaseKinds() {
  const pathOf = scratchPaths();
  let server;
  let count = 0;
  afterAll(async () => (await server)?.remove());
  const postgres = {
    kind: 'Postgres',
    server: () => (server ??= embeddedPostgres()),
    async fresh() {
      const [{ url }, name] = [await postgres.server(), `log_${++count}`];
      await sql(url, `CREATE DATABASE ${name}`);
      return url.replace(/[^/]*$/, name);
    },
  };
  return [{ kind: 'SQLite', fresh: async () => pathOf('ballast.db') }, postgres];
}
