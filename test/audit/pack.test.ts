import { execFileSync, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chainedRow, EMPTY_HEAD, storedEventOf } from '#event-store';
import * as service from '#service';
import { ballast, ballastJson, identified } from '../support/ballast.js';
import { describeOnEach, sql } from '../support/databases.js';
import * as e from '../support/events.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const pathOf = scratchPaths();
const [db, pack] = [pathOf('ballast.db'), pathOf('pack')];
const NAME = '<img src=x onerror="alert(1)">\u2028';
let manifest;

async function using(location, work) {
  const application = await service.openApplication(new service.Settings(location, 'create', {}));
  try {
    return await work(application);
  } finally {
    await application.close();
  }
}
const submit = ({ commands }, ...events) =>
  commands.execute(
    new service.SubmitEventsCommand(
      { inputs: identified(...events).map((event) => ({ event })) },
      service.Caller.trusted('<b>'),
    ),
  );
const restore = (location, folder) =>
  using(location, ({ commands }) => commands.execute(new service.RestorePackCommand(folder)));
const countIn = async (location) =>
  Number((await sql(location, 'SELECT count(*) AS count FROM ballast_events'))[0].count);

// The last events are long, so that the pack is read in several pieces and a line spans two of them.
beforeAll(async () => {
  await using(db, async (application) => {
    await submit(application, smallFund(NAME));
    for (const scope of ['both', 'overlay'])
      await application.commands.execute(new service.ProposeCommand(NAME, 'jslp', 'me', scope));
    await application.commands.execute(new service.DecideProposalCommand('P-9', 'rejected', 'me', '</table><script>'));
    await submit(
      application,
      Array.from({ length: 150 }, () => ({ ...e.curveOn('2024-01-03'), note: 'é'.repeat(3_800) })),
    );
  });
  manifest = await ballastJson(['audit-pack', pack, '--db', db]);
});

/** A copy of the pack with one file changed, or with `undefined` removed. */
function altered(name, change) {
  const copy = pathOf('altered');
  cpSync(pack, copy, { recursive: true });
  const text = change(readFileSync(join(copy, name), 'utf8'));
  if (text === undefined) rmSync(join(copy, name));
  else writeFileSync(join(copy, name), text);
  return copy;
}
const lines = (change) => (text) => `${change(text.slice(0, -1).split('\n')).join('\n')}\n`;

/** As a forger would leave it: the chain and the manifest are worked out again. */
function forged(change) {
  let head = EMPTY_HEAD;
  const rechained = (all) => {
    const events = all.map((line) => JSON.parse(line));
    change(events);
    return events.map((event) => JSON.stringify(storedEventOf((head = chainedRow(head, event)))));
  };
  const copy = altered('events.jsonl', lines(rechained));
  const bytes = readFileSync(join(copy, 'events.jsonl'));
  const files = {
    ...manifest.files,
    'events.jsonl': { bytes: bytes.length, sha256: createHash('sha256').update(bytes).digest('hex') },
  };
  writeFileSync(
    join(copy, 'manifest.json'),
    JSON.stringify({ ...manifest, head: { position: head.position, hash: head.hash }, files }),
  );
  return copy;
}

test('a pack is verified with no database, by Ballast and by the script in the manual', async () => {
  const [{ hash }] = await sql(db, 'SELECT hash FROM ballast_head');
  expect(manifest).toMatchObject({ version: 1, head: { position: 160, hash } });
  expect(manifest.files['events.jsonl'].bytes).toBeGreaterThan(2 ** 20);
  const args = ['verify', pack, '--expect-head', hash, '--proposals', '--db', pathOf('none.db')];
  expect(await ballastJson(args)).toMatchObject({
    ok: true,
    hash,
    expectedAt: 160,
    reproduction: { counts: { reproduced: 2 } },
  });

  const script = pathOf('check.mjs');
  writeFileSync(script, /```js\n([^]*?)```/.exec(readFileSync('docs/log.md', 'utf8'))[1]);
  const check = (folder) => execFileSync(process.execPath, [script, folder], { encoding: 'utf8', stdio: 'pipe' });
  expect(check(pack)).toBe(`${hash}\n`);
  expect(() =>
    check(
      altered(
        'events.jsonl',
        lines((all) => all.slice(0, -1)),
      ),
    ),
  ).toThrow('manifest');
  expect(() => check(altered('report.html', (text) => `${text} `))).toThrow('report.html');
});

test("the report has the head, the figures and the decisions, and users' text stays text", () => {
  const report = readFileSync(join(pack, 'report.html'), 'utf8');
  for (const text of [manifest.head.hash, 'On 2024-01-03, in USD', 'P-9', '&#60;/table&#62;&#60;script&#62;'])
    expect(report).toContain(text);
  expect(report).not.toMatch(/<(img|script|link)|<b>(?!160)|https?:/);
});

test.each([
  ['cut at a line', 'events.jsonl', lines((all) => all.slice(0, -1)), 160, 'cut short'],
  ['cut within a line', 'events.jsonl', (text) => text.slice(0, -9), 160, 'cut short'],
  ['emptied', 'events.jsonl', () => '', 0, 'not the file'],
  ['with a figure changed', 'events.jsonl', (text) => text.replace('"500000"', '"900000"'), 5, 'changed'],
  ['with a key repeated', 'events.jsonl', (text) => text.replace('"cash":', '"cash":"9","cash":'), 5, 'not an event'],
  ['with a line removed', 'events.jsonl', lines((all) => all.toSpliced(2, 1)), 3, 'removed'],
  ['with a line added', 'events.jsonl', lines((all) => [...all, all.at(-1)]), 161, 'moved'],
  ['saved on Windows', 'events.jsonl', (text) => text.replaceAll('\n', '\r\n'), 1, 'line ends'],
  ['with no events file', 'events.jsonl', () => undefined, 0, 'cannot be read'],
  ['with another report', 'report.html', (text) => text.replace('160', '161'), 0, 'report.html'],
  [
    'with an earlier head',
    'manifest.json',
    (text) => text.replace('"position": 160', '"position": 159'),
    160,
    'beyond',
  ],
  ['with half a manifest', 'manifest.json', (text) => text.slice(0, 99), 0, 'manifest.json'],
])('a pack %s fails', async (_name, file, change, position, reason) => {
  expect(await service.verifyPack(altered(file, change))).toEqual({
    ok: false,
    position,
    reason: expect.stringContaining(reason),
  });
});

test('a later version, a folder that is no pack and a folder in use are refused', async () => {
  const later = altered('manifest.json', (text) => text.replace('"version": 1', '"version": 2'));
  await expect(service.verifyPack(later)).rejects.toMatchObject({ code: 'newer-format' });
  await expect(service.verifyPack('docs')).rejects.toMatchObject({ code: 'not-a-pack' });
  await using(db, ({ queries }) =>
    expect(queries.execute(new service.WritePackQuery(pack, 'me'))).rejects.toThrow('already holds'),
  );
});

test('an empty folder is filled and not replaced, so it keeps its permissions and whoever is in it', async () => {
  const folder = pathOf('private');
  mkdirSync(folder, { mode: 0o700 });
  const { ino, mode } = statSync(folder);
  await ballastJson(['audit-pack', '.', '--db', db], { cwd: folder });
  expect(statSync(folder)).toMatchObject({ ino, mode });
  expect(readdirSync(folder).sort()).toEqual(['events.jsonl', 'manifest.json', 'report.html']);
  expect(await service.verifyPack(folder)).toEqual({ ok: true, ...manifest.head });
});

test.each([
  ['SIGINT', 'pack'],
  ['SIGTERM', '.'],
])('%s while it writes to %s leaves nothing behind', async (signal, name) => {
  const folder = pathOf('interrupted');
  mkdirSync(folder);
  // The command sends itself the signal as the folder appears, since from here it could come after the end.
  const interrupter = pathOf('interrupter.cjs');
  const [path, sent] = [folder, signal].map((text) => JSON.stringify(text));
  writeFileSync(
    interrupter,
    `require('fs').watch(${path}).once('change', () => process.kill(process.pid, ${sent})).unref()`,
  );
  const command = ['bin/ballast.js', 'audit-pack', join(folder, name), '--db', db];
  const ending = await once(spawn(process.execPath, ['--require', interrupter, ...command]), 'close');
  expect([ending, readdirSync(folder)]).toEqual([[null, signal], []]);
});

test('a pack that is rewritten whole is caught by the head noted earlier', async () => {
  const shorter = forged((events) => events.pop());
  expect((await service.verifyPack(shorter)).ok).toBe(true);
  expect(await service.verifyPack(shorter, manifest.head.hash)).toMatchObject({ ok: false, position: 160 });
});

describe('under a chain that was worked out again', () => {
  const reproduced = (change) =>
    service.reproducePack(
      forged((events) => change(events.splice(10) && events[7].data, events[8].data)),
      new service.Settings(db, 'refuse', {}),
      { workerCount: 1 },
    );

  test('a forged proposal is a mismatch, in the database too', async () => {
    const copy = forged((events) => (events[7].data.trades[0].quantity = '-1000'));
    const location = pathOf('forged.db');
    await restore(location, copy);
    const { status, stdout } = await ballast(['verify', '--proposals', '--db', location]);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(
        /log is whole[^]*P-8 .* does not follow[^]*trades\[0\].quantity +"-1000"[^]*1 reproduced, 1 mismatched/,
      ),
    ]);
  });

  test('another version is told from a mismatch, and passes only if its figures hold', async () => {
    const { ok, proposals } = await reproduced((first, second) => {
      Object.assign(first, { engine: '0.0.9', lowerBound: first.lowerBound - 1 });
      Object.assign(second, { engine: '0.0.9' }).after.durationGap = 0;
    });
    expect([ok, proposals]).toMatchObject([
      false,
      [
        { outcome: 'engine-changed', figuresHold: true, differences: [{ path: 'lowerBound' }] },
        { outcome: 'engine-changed', figuresHold: false, differences: [{ path: 'after.durationGap', recorded: 0 }] },
      ],
    ]);
  });

  test('an event against the rules is damage, and no proposal is solved on it', async () => {
    const copy = forged((events) =>
      Object.assign(events[6], e.event('curve.withdrawn', { curve: 'none', date: '2024-01-02' })),
    );
    const { status, stderr } = await ballast(['verify', copy, '--proposals']);
    expect([status, stderr]).toEqual([1, expect.stringContaining('The pack is damaged at position 7')]);
  });

  test('a proposal that names impossible inputs is a mismatch', async () => {
    const { counts } = await reproduced((first, second) => ([first.position, second.position] = [8, 2]));
    expect(counts.mismatch).toBe(2);
  });
});

test('the command refuses a damaged pack before it makes a database', async () => {
  const location = pathOf('never.db');
  const { status, stderr } = await ballast([
    'import',
    altered('events.jsonl', (text) => text.slice(0, -9)),
    '--db',
    location,
  ]);
  expect([status, stderr, existsSync(location)]).toEqual([1, expect.stringContaining('cut short'), false]);
});

describeOnEach('restoring into', ({ fresh }) => {
  test('a fault on the last line leaves nothing, and the whole pack then gives the same hashes', async () => {
    const location = await fresh();
    const faulty = [
      altered('events.jsonl', (text) => text.slice(0, -9)),
      forged((events) => (events[159].id = events[0].id)),
      forged((events) => Object.assign(events[159], e.cancel('unknown'))),
    ];
    await using(location, async ({ commands, queries }) => {
      const restoring = (...given) => commands.execute(new service.RestorePackCommand(...given));
      for (const folder of faulty) {
        for (const isDryRun of [true, false])
          await expect(restoring(folder, isDryRun)).rejects.toMatchObject({ code: 'pack-damaged', position: 160 });
      }
      expect([await restoring(pack, true), await countIn(location)]).toMatchObject([{ accepted: 160 }, 0]);

      expect(await restoring(forged((events) => events.splice(9)))).toEqual({
        accepted: 9,
        duplicates: 0,
        position: 9,
      });
      expect(await restoring(pack)).toEqual({ accepted: 151, duplicates: 9, position: 160 });
      expect(await restoring(pack)).toEqual({ accepted: 0, duplicates: 160, position: 160 });
      await expect(restoring(forged((events) => (events[0].actor = 'other')))).rejects.toMatchObject({
        code: 'history-differs',
      });
      expect(await queries.execute(new service.VerifyQuery())).toEqual({ ok: true, ...manifest.head });
      expect((await queries.execute(new service.TrailQuery('P-9'))).inputs.liabilities).toMatchObject([
        { event: { position: 6 } },
      ]);
    });
  });
});
