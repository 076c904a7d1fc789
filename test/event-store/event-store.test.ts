import { createHash } from 'node:crypto';
import { chainedRow, checkedPages, EMPTY_HEAD, EventStore, storedEventOf } from '#event-store';
import { databaseKinds, describeOnEach, describeWithPostgres, sql } from '../support/databases.js';
import { eventually } from '../support/scratch.js';

const stores = [];
const open = async (location) => stores[stores.push(await EventStore.open(location)) - 1];
afterEach(() => Promise.all(stores.splice(0).map((store) => store.close())));

const note = (id, more = {}) => ({
  ...{ id, source: null, type: 'note', version: 1, data: { id } },
  ...{ recordedAt: '2024-01-01T00:00:00.000Z', actor: 'test', ...more },
});

function append(store, events, afterwards = () => undefined) {
  return store.appending(async (log, head) => {
    const rows = [];
    for (const event of events) rows.push(chainedRow(rows.at(-1) ?? head, event));
    await log.append(head, rows);
    afterwards();
    return rows;
  });
}

async function everything(store) {
  const rows = [];
  for await (const page of checkedPages(store, EMPTY_HEAD, (await store.head()).position)) rows.push(...page);
  return rows;
}

test('a hash is SHA-256 of the previous hash and the canonical JSON of the event', () => {
  const row = chainedRow(EMPTY_HEAD, note('a', { data: { z: 1, b: ['é'] }, attributes: { time: 'noon' } }));
  const canonical =
    '{"actor":"test","attributes":{"time":"noon"},"data":{"b":["é"],"z":1},"id":"a","position":1,' +
    '"recordedAt":"2024-01-01T00:00:00.000Z","source":null,"type":"note","version":1}';
  expect(row.hash).toBe(
    createHash('sha256')
      .update('0'.repeat(64) + canonical)
      .digest('hex'),
  );
});

test.each(['mysql://localhost/x', 'libsql://localhost'])('%s is not taken for a file name', async (location) => {
  await expect(EventStore.open(location)).rejects.toMatchObject({ code: 'bad-database' });
});

describeWithPostgres('before Postgres has statistics', () => {
  const [, postgres] = databaseKinds();

  test("looking for duplicates does not read through their source's events", async () => {
    const location = await postgres.fresh();
    const store = await open(location);
    await sql(location, 'ALTER TABLE ballast_events SET (autovacuum_enabled = false)');
    const notes = (count, from) => Array.from({ length: count }, (_, at) => note(`${from + at}`, { source: 'oms' }));
    await append(store, notes(20_000, 0));
    expect((await store.reading((log) => log.withIdentities(notes(500, 19_900)))).size).toBe(100);
    // A connection reports what it read when it ends.
    await store.close();
    const connections = "SELECT FROM pg_stat_activity WHERE application_name = 'ballast'";
    await eventually(async () => expect(await sql(location, connections)).toEqual([]));
    const rowsRead =
      "SELECT seq_tup_read + idx_tup_fetch AS rows FROM pg_stat_user_tables WHERE relname = 'ballast_events'";
    expect(await sql(location, rowsRead)).toEqual([{ rows: '100' }]);
  });
});

describeOnEach('on', ({ fresh }) => {
  test('events come back as they went in, after reopening', async () => {
    const location = await fresh();
    const awkward = note(`'; DROP TABLE ballast_events; -- ? $1 😀`, { source: 'ø', data: { text: '\u0000\ud800"?' } });
    const writer = await open(location);
    const written = await append(writer, [note('a'), awkward, note('007')]);
    await writer.close();
    const read = await everything(await open(location));
    expect(read).toEqual(written);
    expect(storedEventOf(read[1])).toMatchObject(awkward);
  });

  test('a failure after the insert stores nothing and leaves no gap', async () => {
    const store = await open(await fresh());
    const fail = () => {
      throw new Error('changed my mind');
    };
    await expect(append(store, [note('a'), note('b')], fail)).rejects.toThrow('changed my mind');
    await append(store, [note('c')]);
    expect((await everything(store)).map(({ position, id }) => [position, id])).toEqual([[1, 'c']]);
  });

  test('the database itself refuses an id twice in one source, and the store goes on', async () => {
    const store = await open(await fresh());
    await append(store, [note('a'), note('a', { source: 'other' })]);
    await expect(append(store, [note('b'), note('a')])).rejects.toMatchObject({ kind: 'unavailable' });
    expect((await append(store, [note('b')]))[0].position).toBe(3);
  });

  test('a batch that takes several statements is stored whole, or not at all', async () => {
    const store = await open(await fresh());
    const notes = (prefix, count) => Array.from({ length: count }, (_each, index) => note(`${prefix}-${index}`));
    const written = [];
    for (const count of [1_000, 1_001, 2_999]) written.push(...(await append(store, notes(count, count))));
    for (const index of [0, 1_500, 2_499]) {
      const withRepeat = notes('refused', 2_500).with(index, note('1000-0'));
      await expect(append(store, withRepeat)).rejects.toMatchObject({ kind: 'unavailable' });
    }
    expect(await everything(store)).toEqual(written);
    expect(await store.reading((log) => log.lastPosition())).toBe(5_000);
  });

  test('stores that migrate and write at once make one gapless chain', async () => {
    const location = await fresh();
    const writers = await Promise.all([1, 2, 3].map(() => open(location)));
    const batches = Array.from({ length: 60 }, (_each, batch) => [0, 1, 2].map((index) => note(`${batch}-${index}`)));
    await Promise.all(batches.map((batch, index) => append(writers[index % 3], batch)));
    const rows = await everything(writers[0]);
    expect(rows.map(({ position }) => position)).toEqual(Array.from({ length: 180 }, (_each, index) => index + 1));
    expect(rows.map(({ id }) => Number(id.split('-')[1]))).toEqual(rows.map((_row, index) => index % 3));
  });

  test('earlier events are found by source and id, across many statements', async () => {
    const store = await open(await fresh());
    const events = Array.from({ length: 700 }, (_each, index) =>
      note(`n${index}`, { source: index % 2 ? 'odd' : null }),
    );
    await append(store, events);
    const found = await store.reading((log) => log.withIdentities([...events, note('n1'), note('new')]));
    expect(found.size).toBe(700);
  });

  test('a time finds the last position recorded by then', async () => {
    const store = await open(await fresh());
    const at = (second) => `2024-01-01T00:00:0${second}.000Z`;
    await append(
      store,
      [1, 3, 3, 3, 5].map((second, index) => note(`n${index}`, { recordedAt: at(second) })),
    );
    const positions = [];
    for (const second of [0, 1, 2, 3, 4, 5, 9])
      positions.push(await store.reading((log) => log.positionKnownAt(at(second))));
    expect(positions).toEqual([0, 1, 1, 4, 4, 5, 5]);
  });

  test('a page of large events is cut short, and paging still reaches the end', async () => {
    const store = await open(await fresh());
    await append(
      store,
      [1, 2, 3, 4, 5].map((index) => note(`n${index}`, { data: { text: 'x'.repeat(9 * 2 ** 20) } })),
    );
    expect((await store.read(0, 5)).length).toBeLessThan(4);
    expect(await everything(store)).toHaveLength(5);
  });

  test('a schema from a later release is refused', async () => {
    const location = await fresh();
    await open(location);
    await sql(
      location,
      `INSERT INTO ballast_migrations (timestamp, name) VALUES (9999999999999, 'Later9999999999999')`,
    );
    await expect(EventStore.open(location)).rejects.toMatchObject({ code: 'newer-format' });
  });

  describe('snapshots', () => {
    const formOf = (version) => ({ version, split: ({ at }) => [{}, at], join: (state, at) => (state.at = at) });
    let [location, store, rows] = [];
    beforeEach(async () => {
      store = await open((location = await fresh()));
      rows = await append(
        store,
        Array.from({ length: 9 }, (_each, index) => note(`n${index}`)),
      );
      for (const row of rows.slice(0, 8))
        await store.snapshots(formOf(1)).save({ ...row, state: { at: row.position } });
    });
    const latest = async (through, version = 1) =>
      (await store.snapshots(formOf(version)).latest(0, through))?.state.at;

    test('the latest one up to a position is given, and only a few are kept', async () => {
      expect([await latest(9), await latest(5), await latest(2)]).toEqual([8, 5, undefined]);
    });

    test('one that is damaged, of another log or of another version is passed over', async () => {
      await sql(location, `UPDATE ballast_snapshots SET checksum = 'wrong' WHERE position = 8`);
      await sql(location, `UPDATE ballast_snapshots SET hash = 'other' WHERE position = 7`);
      expect([await latest(9), await latest(9, 2)]).toEqual([6, undefined]);
    });
  });
});
