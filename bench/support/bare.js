// The database drivers with nothing of Ballast's on top, on Ballast's own table.
import Sqlite from 'libsql';
import pg from 'pg';

const COLUMNS = 'position, id, source, type, version, data, attributes, recorded_at, actor, hash';
const ROWS_A_STATEMENT = 250;

function bareSqlite(path) {
  const database = new Sqlite(path);
  database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
  const prepared = new Map();
  const statement = (sql) => prepared.get(sql) ?? prepared.set(sql, database.prepare(sql)).get(sql);
  return {
    mark: () => '?',
    run: (sql, values = []) => statement(sql).run(values),
    rows: (sql) => database.prepare(sql).raw().all(),
    close: () => database.close(),
  };
}

async function barePostgres(url) {
  const client = new pg.Client(url);
  await client.connect();
  return {
    mark: (index) => `$${index + 1}`,
    run: (text, values = []) => client.query({ name: `${text.slice(0, 6)}${values.length}`, text, values }),
    rows: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
    close: () => client.end(),
  };
}

export async function bareDatabase(location) {
  const driver = location.startsWith('postgres://') ? await barePostgres(location) : bareSqlite(location);
  const inserts = new Map();
  const insertOf = (rows) => {
    let count = 0;
    const marks = () => rows.map((row) => `(${row.map(() => driver.mark(count++))})`);
    if (!inserts.has(rows.length))
      inserts.set(rows.length, `INSERT INTO ballast_events (${COLUMNS}) VALUES ${marks()}`);
    return inserts.get(rows.length);
  };
  return {
    ...driver,
    /** Each row is a list of its columns. The data is the sixth. */
    read: (after, through) =>
      driver.rows(
        `SELECT ${COLUMNS} FROM ballast_events WHERE position > ${after} AND position <= ${through} ORDER BY position`,
      ),
    /** One durable transaction. */
    async insert(rows) {
      await driver.run('BEGIN');
      for (let start = 0; start < rows.length; start += ROWS_A_STATEMENT) {
        const some = rows.slice(start, start + ROWS_A_STATEMENT);
        await driver.run(insertOf(some), [].concat(...some));
      }
      await driver.run('COMMIT');
    },
  };
}
