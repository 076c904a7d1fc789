import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeNeeding } from '../support/needing.js';
import { scratchPaths } from '../support/scratch.js';
import { run, tarballIn } from './outside.js';

const pathOf = scratchPaths();
const describeWithGit = describeNeeding(spawnSync('git', ['--version']).status === 0, 'git');

describeWithGit('a global install of a package with the same `prepare`, and nothing to download', () => {
  const repository = pathOf('repository');
  const url = `git+${pathToFileURL(repository)}`;
  const npm = (prefix, ...args) => run(repository, 'npm', ...args, '--prefix', prefix, '--no-audit', '--offline');
  const placeIn = (prefix) => join(prefix, 'lib/node_modules/ballast');

  beforeAll(async () => {
    const { name, version, type, scripts } = JSON.parse(readFileSync('package.json', 'utf8'));
    const manifest = { name, version, type, scripts: { prepare: scripts.prepare, build: 'node build.js' } };
    const files = {
      'package.json': JSON.stringify(manifest),
      'package-lock.json': JSON.stringify({ name, version, lockfileVersion: 3, packages: { '': { name, version } } }),
      'build.js': "import { mkdirSync } from 'node:fs'; mkdirSync('dist', { recursive: true });",
      ...Object.fromEntries(
        ['tsconfig.json', 'scripts/bundle.js', 'scripts/dashboard.js', 'apps/a.ts', 'libs/a.ts'].map((file) => [
          file,
          '',
        ]),
      ),
      'node_modules/@nestjs/cli/package.json': '{}',
    };
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(dirname(join(repository, file)), { recursive: true });
      writeFileSync(join(repository, file), text);
    }
    cpSync('scripts/ready.js', join(repository, 'scripts/ready.js'));
    const git = (...args) => run(repository, 'git', '-c', 'user.name=A', '-c', 'user.email=a@example.com', ...args);
    await git('init');
    await git('add', '--force', '.');
    await git('commit', '--no-gpg-sign', '--message', 'Start');
  });

  test.each(['--global', '--location=global', '--global --install-links'])(
    'from git with %s, it stops and names the way that works',
    async (flags) => {
      const prefix = pathOf('prefix');
      await expect(npm(prefix, 'install', ...flags.split(' '), url)).rejects.toThrow('Run "npm pack git+URL"');
      expect(existsSync(placeIn(prefix))).toBe(false);
    },
  );

  test('packed from git first, it is built', async () => {
    const prefix = pathOf('prefix');
    mkdirSync(prefix);
    await run(prefix, 'npm', 'pack', '--offline', url);
    await npm(prefix, 'install', '--global', tarballIn(prefix));
    expect(existsSync(join(placeIn(prefix), 'dist/.built'))).toBe(true);
  });

  test('a link to a checkout is not refused', async () => {
    const prefix = pathOf('prefix');
    await npm(prefix, 'install', '--global', repository);
    expect(realpathSync(placeIn(prefix))).toBe(realpathSync(repository));
  });
});
