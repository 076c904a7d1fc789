import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { asLines, ballast, ballastJson, identified, services } from '../support/ballast.js';
import { databaseKinds, describeWithPostgres, sql } from '../support/databases.js';
import { deposit } from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { fillsOf, smallFund } from '../support/small-fund.js';

const pathOf = scratchPaths();
const start = services();
const [, postgres] = databaseKinds();
const opening = identified(smallFund());

function fileOf(name, content) {
  const path = pathOf(name);
  writeFileSync(path, content);
  return path;
}

describe('a manager with one database', () => {
  const env = {};
  beforeAll(async () => {
    env.BALLAST_DB = pathOf('ballast.db');
    const files = [
      fileOf('a.jsonl', asLines(opening.slice(0, 4))),
      fileOf('b.json', JSON.stringify(opening.slice(3), null, 2)),
    ];
    expect(await ballastJson(['import', ...files], { env })).toEqual({ accepted: 7, duplicates: 1, position: 7 });
  });
  const text = async (...args) => (await ballast(args, { env })).stdout;

  test('reads tables', async () => {
    const [risk, positions, cashflows, replay] = await Promise.all(
      ['risk', 'positions', 'cashflows', 'replay'].map((name) => text(name, 'fund')),
    );
    expect(risk).toMatch(/1 limit breached.*\nDuration gap +-\d+\.\d{4} +within ±0\.5000/);
    expect(positions).toMatch(/SHORT +bond +2026-02-15 +10,000,000 [^]*Cash +500,000\.00/);
    expect(cashflows).toMatch(/2034-01-02 +0\.00 +6,000,000\.00 +-6,000,000\.00/);
    expect(replay).toMatch(/\n2024-01-02 +10,/);
  });

  test('proposes, approves and fills beside a running service', async () => {
    const service = await start(env.BALLAST_DB);
    const proposal = await ballastJson(['propose', 'fund', '--solver', 'jslp'], { env });
    expect(await text('approve', proposal.id, '--reason', 'Agreed')).toMatch(
      /is approved[^]*Approved by cli:.*: Agreed[^]*Receive fixed/,
    );
    await service.send(fillsOf(proposal));
    expect(await text('proposals', 'fund')).toMatch(/P-8 +2024-01-02 +executed/);
    expect(await ballastJson(['risk', 'fund'], { env })).toEqual(await service.get('/v1/portfolios/fund/risk'));
    expect(await ballastJson(['risk', 'fund', '--position', '7'], { env })).toEqual(proposal.before);
    expect(await ballast(['reject', proposal.id], { env })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/is executed/),
    });
    await service.stop();
  });

  describeWithPostgres('with Postgres', () => {
    test('moves to Postgres by export and import, with the same hashes and the same book', async () => {
      const [log, db] = [await text('export'), await postgres.fresh()];
      const part = log.split('\n').slice(0, 3).join('\n');
      expect(await ballastJson(['import', '-', '--db', db], { input: part })).toMatchObject({ accepted: 3 });
      expect(await ballastJson(['import', '-', '--db', db], { input: log })).toMatchObject({ duplicates: 3 });
      expect((await ballast(['export', '--db', db])).stdout).toBe(log);
      expect(await ballastJson(['risk', 'fund', '--db', db])).toEqual(await ballastJson(['risk', 'fund'], { env }));
    });
  });

  test('cannot restore an edited export, or one over another history, except as new events', async () => {
    const log = (await text('export')).split('\n').slice(0, 7).join('\n');
    const run = (input, ...args) => ballast(['import', '-', '--db', db, ...args], { input });
    const db = pathOf('other.db');
    expect((await run(log.replace('"500000"', '"900000"'))).stderr).toMatch(/-:5, hash: .* at position 5/);
    await run(asLines(identified(smallFund('other'))));
    expect(await run(log)).toMatchObject({ status: 1, stderr: expect.stringMatching(/another history/) });
    expect(await run(log, '--as-new')).toMatchObject({ status: 0, stdout: expect.stringMatching(/Recorded 7 events/) });
  });

  test('is told where the log was changed', async () => {
    expect(await ballast(['verify'], { env })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Head [0-9a-f]{64}/),
    });
    await sql(env.BALLAST_DB, 'DELETE FROM ballast_events WHERE position = 6');
    expect(await ballast(['verify'], { env })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/position 6: the event was removed/),
    });
    const { status, stdout } = await ballast(['export'], { env });
    expect([status, stdout.trim().split('\n').length]).toEqual([1, 5]);
  });
});

test('a bad import names each file, line, event and field, and stores nothing', async () => {
  const db = pathOf('bad.db');
  const bad = [
    { id: 'x', ...deposit('2024-02-30', '1') },
    { id: 'y', ...deposit('2024-01-02', '1\u001b[2J') },
  ];
  const { status, stdout, stderr } = await ballast([
    'import',
    fileOf('good.jsonl', asLines(opening)),
    fileOf('bad.jsonl', `\n${asLines(bad)}`),
    '--db',
    db,
  ]);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/bad\.jsonl:2, event "x", data\.date: .*\n.*bad\.jsonl:3, event "y", data\.amount: /);
  expect(stderr).not.toContain('\u001b');
  expect(await sql(db, 'SELECT id FROM ballast_events')).toEqual([]);
});

test('a dry run, or a read of a mistyped path, leaves no database behind', async () => {
  const db = pathOf('none.db');
  expect(await ballastJson(['import', '-', '--dry-run', '--db', db], { input: asLines(opening) })).toMatchObject({
    accepted: 7,
  });
  expect(await ballast(['verify', '--db', db])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no database at/),
  });
  expect(existsSync(db)).toBe(false);
});

test('a file that is no database is refused', async () => {
  const notOne = await ballast(['risk', 'fund', '--db', fileOf('notes.txt', 'Not a database. '.repeat(100))]);
  expect(notOne).toMatchObject({ status: 1, stderr: expect.stringMatching(/^ballast: .*not a database/) });
});

describeWithPostgres('on Postgres', () => {
  test('a password is never shown', async () => {
    const url = (await postgres.fresh()).replace('postgres@', 'postgres:hunter2@');
    const missing = await ballast(['risk', 'fund', '--db', `${url}_missing`]);
    expect(missing).toMatchObject({ status: 1, stderr: expect.stringMatching(/does not exist/) });
    expect(missing.stderr).not.toContain('hunter2');
  });
});

test.each([
  [[]],
  [['risc']],
  [['risk']],
  [['risk', 'fund', '--as-of', 'soon']],
  [['propose', 'fund', '--solver', 'x']],
  [['serve', '--port', 'x']],
])('wrong usage %j exits with 2', async (args) => {
  expect(await ballast(args)).toMatchObject({ status: 2, stdout: '' });
});

test('help lists the commands and their options', async () => {
  expect(await ballast(['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/serve[^]*import[^]*verify[^]*demo/),
  });
  expect((await ballast(['risk', '--help'])).stdout).toMatch(/--as-of[^]*--known-at[^]*--db/);
});

test("the demo cures a breach, replays a day, says it is generated, and touches no one's database", async () => {
  const cwd = pathOf('home');
  mkdirSync(cwd);
  const { status, stdout } = await ballast(['demo'], { cwd, env: { BALLAST_DB: 'mine.db', TMPDIR: cwd } });
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /generated[^]*limits breached[^]*lower bound[^]*is executed[^]*No limit is breached[^]*log: the same as/,
  );
  expect(readdirSync(cwd)).toEqual([]);
});
