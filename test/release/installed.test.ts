import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ballastJson, services } from '../support/ballast.js';
import { scratchPaths } from '../support/scratch.js';

const [serve, pathOf] = [services(), scratchPaths()];
const INSTALL_MS = 900_000;

// npm hands its scripts the settings of this project, which must not reach another.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)/.test(name)),
);
const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

async function packed(home) {
  // The tests run on the present build, which `prepare` must not replace under them.
  const options = { env: { ...env, BALLAST_GETTING_READY: '1' } };
  await promisify(execFile)('npm', ['pack', '--ignore-scripts', '--pack-destination', home], options);
  return `./${readdirSync(home).find((name) => name.endsWith('.tgz'))}`;
}

const sources = [['npm pack', packed]];
// It installs the tools and builds the last commit, which takes minutes.
if (process.env.BALLAST_TEST_GIT_INSTALL === '1') sources.push(['a git URL', () => `git+${pathToFileURL('.')}`]);

describe.each(sources)('installed from %s', (_name, sourceIn) => {
  const home = pathOf('home');
  const [root, bin] = [join(home, 'node_modules/ballast'), join(home, 'node_modules/.bin/ballast')];
  beforeAll(async () => {
    mkdirSync(home);
    writeFileSync(join(home, 'package.json'), '{"type": "module", "private": true}');
    await run(home, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', await sourceIn(home));
  }, INSTALL_MS);

  test('it holds no source, test or tool', () => {
    const files = readdirSync(root, { recursive: true }).filter((file) => !file.startsWith('node_modules'));
    expect(new Set(files.map((file) => file.split('/')[0]))).toEqual(
      new Set(['README.md', 'bin', 'dist', 'docs', 'examples', 'package.json']),
    );
    expect(files.filter((file) => /(?<!\.d)\.tsx?$|\.map$/.test(file))).toEqual([]);
    expect(['typescript', 'esbuild', 'jest'].filter((tool) => existsSync(join(home, 'node_modules', tool)))).toEqual(
      [],
    );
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
    const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023'];
    await run(home, process.execPath, resolve('node_modules/typescript/bin/tsc'), ...flags, 'example.ts').catch(
      ({ stdout }) => {
        throw new Error(stdout);
      },
    );
    expect(await run(home, process.execPath, 'example.js')).toBe(printed);
  });
});
