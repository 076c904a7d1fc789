// Installs and builds whatever is missing or stale, so that a fresh clone needs one command.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// npm calls this as `prepare` after the install that it starts itself, which must not build.
if (process.env.BALLAST_GETTING_READY) process.exit(0);

// npm prepares a clone with a second npm, which inherits --global and writes over the folder that the first is filling.
// That fails minutes later or leaves a broken command, even with --install-links, and nothing here can mend it.
const isGlobal = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
if (isGlobal && process.env._PACOTE_NO_PREPARE_) {
  console.error(
    'npm cannot install Ballast globally from git. Run "npm pack git+URL", then "npm install -g" its tarball.',
  );
  process.exit(1);
}

// In a global install of a checkout, npm would pass that choice on to the install of the build's own tools.
const env = { ...process.env, BALLAST_GETTING_READY: '1', npm_config_global: 'false', npm_config_location: 'project' };
delete env.npm_config_prefix;

function runIfChanged(inputs, stampFile, command) {
  const digest = createHash('sha256');
  for (const file of inputs) digest.update(file).update(readFileSync(file));
  const stamp = digest.digest('hex');
  if (existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp) return;

  console.error(`> ${command}`);
  const { status } = spawnSync(command, { shell: true, env, stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(stampFile, stamp);
}

const sources = ['apps', 'libs']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((file) => join(folder, file)))
  .filter((file) => /\.(tsx?|css|html|svg)$/.test(file))
  .sort();

if (!process.argv.includes('--prepare') || !existsSync('node_modules/@nestjs/cli')) {
  runIfChanged(['package-lock.json'], 'node_modules/.installed', 'npm ci --include=dev --no-audit --loglevel=error');
}
if (!process.argv.includes('--no-build')) {
  runIfChanged(
    ['package-lock.json', 'tsconfig.json', 'scripts/bundle.js', 'scripts/dashboard.js', ...sources],
    'dist/.built',
    'npm run --silent build',
  );
}
