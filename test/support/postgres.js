import { execFile } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { freePort } from './scratch.js';

const NOBODY = 65_534;
// Debian keeps the server's programs off the PATH, in a folder for each version.
const DEBIAN = '/usr/lib/postgresql';

const debianVersions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
const folders = [
  ...process.env.PATH.split(delimiter),
  ...debianVersions.map((version) => join(DEBIAN, version, 'bin')),
];
const server = folders.map((folder) => join(folder, 'postgres')).find(existsSync);

export const hasPostgres = server !== undefined;

/** A server of its own, in a temporary folder, from the Postgres that is installed on this machine. */
export async function localPostgres() {
  if (!hasPostgres) throw new Error('This needs Postgres: install it, and put its programs on the PATH.');
  const bin = dirname(realpathSync(server));
  const folder = mkdtempSync(join(tmpdir(), 'ballast-postgres-'));
  // Postgres refuses to run as root.
  const isRoot = process.getuid?.() === 0;
  if (isRoot) chmodSync(folder, 0o777);
  const user = isRoot ? { uid: NOBODY, gid: NOBODY } : {};
  const run = (program, ...args) =>
    promisify(execFile)(join(bin, program), ['-D', 'data', ...args], { ...user, cwd: folder, env: { LC_ALL: 'C' } });
  const port = await freePort();
  const options = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=`;
  const start = () => run('pg_ctl', '-w', '-l', 'log', '-o', options, 'start');
  const crash = () => run('pg_ctl', '-w', '-m', 'immediate', 'stop');

  await run('initdb', '--auth=trust', '--username=postgres', '--encoding=UTF8', '--no-sync');
  await start();
  return {
    url: `postgres://postgres@127.0.0.1:${port}/postgres`,
    start,
    crash,
    async remove() {
      await Promise.allSettled([crash()]);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
