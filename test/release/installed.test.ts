import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ballastJson, services } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';
import { env, run, tarballIn } from './outside.js';

const [serve, pathOf] = [services(), scratchPaths()];
const INSTALL_MS = 900_000;

async function packed(home) {
  // The tests run on the present build, which `prepare` must not replace under them.
  const options = { env: { ...env, BALLAST_GETTING_READY: '1' } };
  await promisify(execFile)('npm', ['pack', '--ignore-scripts', '--pack-destination', home], options);
  return tarballIn(home);
}

const gitUrl = () => `git+${pathToFileURL('.')}`;

async function packedFromGit(home) {
  await run(home, 'npm', 'pack', gitUrl());
  return tarballIn(home);
}

const installs = [['from npm pack, globally', packed, ['--global']]];
// Each installs the tools and builds the last commit, which takes minutes.
if (process.env.BALLAST_TEST_GIT_INSTALL === '1') {
  installs.push(
    ['from a git URL, in a project', gitUrl, []],
    ['from a git URL, globally', packedFromGit, ['--global']],
  );
}

describe.each(installs)('installed %s', (_name, sourceIn, flags) => {
  const prefix = pathOf('prefix');
  // A global install puts its node_modules in `lib`, so a program there can import it as a project's would.
  const home = join(prefix, 'lib');
  const root = join(home, 'node_modules/ballast');
  const bin = flags.includes('--global') ? join(prefix, 'bin/ballast') : join(home, 'node_modules/.bin/ballast');
  beforeAll(async () => {
    mkdirSync(home, { recursive: true });
    writeFileSync(join(home, 'package.json'), '{"type": "module", "private": true}');
    const where = flags.includes('--global') ? ['--prefix', prefix] : [];
    const source = await sourceIn(home);
    await run(home, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...flags, ...where, source);
  }, INSTALL_MS);

  test('it holds no source, test or tool', () => {
    const files = readdirSync(root, { recursive: true }).filter((file) => !file.startsWith('node_modules'));
    expect(new Set(files.map((file) => file.split('/')[0]))).toEqual(
      new Set(['README.md', 'bin', 'dist', 'docs', 'examples', 'package.json']),
    );
    expect(files.filter((file) => /(?<!\.d)\.tsx?$|\.map$/.test(file))).toEqual([]);
    const tools = [home, root].flatMap((folder) =>
      ['typescript', 'esbuild', 'jest'].map((tool) => join(folder, 'node_modules', tool)),
    );
    expect(tools.filter((tool) => existsSync(tool))).toEqual([]);
  });

  test('the demo runs', async () => {
    expect(await run(home, bin, 'demo')).toMatch(/breach/i);
  });

  test('the service has its dashboard, its documentation, both solvers and the views', async () => {
    const database = join(home, 'ballast.db');
    await ballastJson(['import', join(root, 'examples/pension.jsonl'), '--db', database], { bin });
    const service = await serve(database, { bin });
    const assets = [...(await service.get('/')).matchAll(/(?:src|href)="(?!#|data:)\.?\/?([^"]+)"/g)];
    expect(assets.length).toBeGreaterThan(0);
    for (const path of [...assets.map(([, name]) => `/${name}`), '/docs/swagger-ui-bundle.js']) await service.get(path);
    for (const solver of ['highs', 'jslp']) {
      expect(await service.post('/v1/portfolios/pension/proposals', { solver })).toMatchObject({
        status: 'proposed',
        solver,
      });
    }
    expect((await service.get('/v1/portfolios/pension/stress')).scenarios.length).toBeGreaterThan(3);
    await service.stop();
  });

  test("the manual's example of the libraries type-checks, and prints what the manual says", async () => {
    const [, example, printed] = /```ts\n([^]*?)```\s+```text\n([^]*?)```/.exec(
      readFileSync('docs/libraries.md', 'utf8'),
    );
    const mistakes = `
      // @ts-expect-error A date is text.
      void (() => log.record([{ id: 'x', type: 'curve.withdrawn', data: { curve: 'UST', date: 5 } }], new Date()));
      // @ts-expect-error There is no such figure.
      void riskOf(log, 'fund').surplusses;`;
    writeFileSync(join(home, 'example.ts'), example + mistakes);
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2023'];
    await run(home, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...options, 'example.ts').catch(
      ({ stdout }) => {
        throw new Error(stdout);
      },
    );
    expect(await run(home, process.execPath, 'example.js')).toBe(printed);
  });
});
