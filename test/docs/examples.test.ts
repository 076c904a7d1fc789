import { execFile, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { readSubmission } from '#portfolio';
import { ballastJson, services } from '../support/ballast.js';
import { databaseKinds, describeWithPostgres } from '../support/databases.js';
import { curveOn } from '../support/events.js';
import { describeNeeding } from '../support/needing.js';
import { scratchPaths } from '../support/scratch.js';
import { describeWithGlpsol } from '../audit/glpsol.js';
import { readmeCommands } from './readme.js';

const [serve, pathOf, [, postgres]] = [services(), scratchPaths(), databaseKinds()];
const [bin, loaded] = [pathOf('bin'), pathOf('pension.db')];
const POSTGRES = 'postgres://db.example/ballast';
const pages = readdirSync('docs').filter((name) => name.endsWith('.md'));

const blocksIn = (page, language) =>
  [...readFileSync(join('docs', page), 'utf8').matchAll(new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``, 'g'))].map(
    ([, block]) => block,
  );

// These run the tests themselves, need Docker, or never end.
const NOT_RUN = /^(npm |\.ci\/|docker |BALLAST_REFERENCE_DATA=|\/usr\/bin\/python3 |ballast serve).*\n/gm;
const scriptOf = (page) => blocksIn(page, 'sh').join('').replace(NOT_RUN, '');

// A refusal must fail the script, and a stream is left after a second.
const PRELUDE = `set -euo pipefail
curl() { if [[ $1 == -N ]]; then command curl -fsS -m 1 "$@" || [[ $? == 28 ]]; else command curl --fail-with-body -sS "$@"; fi; }
`;

let head;
beforeAll(async () => {
  mkdirSync(bin);
  symlinkSync(resolve('bin/ballast.js'), join(bin, 'ballast'));
  for (const command of readmeCommands) await ballastJson([...command, '--db', loaded]);
  head = (await ballastJson(['verify', '--db', loaded])).hash;
});

/** Each page but the first starts where the README ends: the pension fund, with proposal P-10 approved. */
async function run(page) {
  const cwd = pathOf(page);
  cpSync('examples', join(cwd, 'examples'), { recursive: true });
  if (page !== 'getting-started.md') cpSync(loaded, join(cwd, 'ballast.db'));
  let script = scriptOf(page);
  if (script.includes(POSTGRES)) script = script.replaceAll(POSTGRES, await postgres.fresh());
  const exported = Object.fromEntries([...script.matchAll(/^export (\w+)='(.*)'/gm)].map(([, ...pair]) => pair));
  const service = script.includes('localhost:3000') && (await serve(join(cwd, 'ballast.db'), { env: exported }));
  if (service) script = script.replaceAll('localhost:3000', service.url);
  const env = { PATH: bin + delimiter + process.env.PATH, HEAD: head };
  const {
    code = 0,
    stdout,
    stderr,
  } = await promisify(execFile)('bash', ['-c', PRELUDE + script], { cwd, env }).catch((failure) => failure);
  if (service) await service.stop();
  expect(code === 0 ? 'done' : `${stdout.slice(-500)}\n${stderr}`).toBe('done');
  return stdout;
}

const SAID = {
  'getting-started.md': [/Surplus and gaps +[\d,]+ +0\.18\d\d/, '4 limits breached', 'is stale'],
  'integration.md': ['"filled":"1000000"'],
  'stream.md': ['event: risk'],
};

async function runsAsSaid(page) {
  const printed = await run(page);
  for (const words of SAID[page] ?? []) expect(printed).toMatch(words);
}

const scripted = pages.filter((page) => scriptOf(page).trim() !== '');
const needsPrograms = (page) => scriptOf(page).includes(POSTGRES);

const hasShell = spawnSync('bash', ['-c', 'curl --fail-with-body --version']).status === 0;

describeNeeding(hasShell, 'bash, and curl 7.76 or later')("the manual's shell examples", () => {
  test.each(scripted.filter((page) => !needsPrograms(page)))('the commands of %s run', runsAsSaid);

  describeWithPostgres('with Postgres', () => {
    describeWithGlpsol('and glpsol', () =>
      test.each(scripted.filter(needsPrograms))('the commands of %s run', runsAsSaid),
    );
  });
});

const event = (type) => (data) => ({ id: 'example', type, data });
const pension = (type) => (data) => event(type)({ ...data, portfolio: 'pension' });

/** What each JSON example of an event is, in the order of its page. */
const EVENTS = {
  'events.md': [(whole) => whole],
  'liabilities.md': [event('liabilities.modelled')],
  'limits.md': [event('policy.set')],
  'proposals.md': [event('policy.set')],
  'overlays.md': [event('volatility.published'), (universe) => pension('policy.set')({ limits: {}, universe })],
  'stress.md': [(extrapolation) => ({ id: 'example', ...curveOn('2024-01-02', 4, { extrapolation }) })],
};

test.each(Object.entries(EVENTS))('the JSON of %s is well formed as events', (page, wrappers) => {
  const examples = blocksIn(page, 'json').map((text, index) => wrappers[index](JSON.parse(text)));
  expect(examples.map((each) => readSubmission(each).type)).toHaveLength(wrappers.length);
});

test('the JSON of requests and answers is what the service takes and gives', async () => {
  const service = await serve(loaded);
  const [bond, whatIf, problem] = ['instruments.md', 'views.md', 'http.md'].map((page) => blocksIn(page, 'json')[0]);
  expect((await service.post('/v1/calculate/bond', bond)).price).toBeCloseTo(73.1597, 4);
  const [now, supposed] = [
    await service.get('/v1/portfolios/pension/risk'),
    await service.post('/v1/portfolios/pension/what-if/risk', whatIf),
  ];
  expect(supposed.assets.duration).toBeGreaterThan(now.assets.duration);
  const undated = { id: 'm-1', type: 'cash.moved', data: { portfolio: 'pension', amount: '1' } };
  expect((await service.call('POST', '/v1/events', undated)).body).toEqual(JSON.parse(problem));
  await service.stop();
});
