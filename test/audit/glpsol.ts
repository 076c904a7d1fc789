import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { describeNeeding } from '../support/needing.js';

const isInstalled = spawnSync('glpsol', ['--version']).status === 0;

export const describeWithGlpsol = describeNeeding(isInstalled, "glpsol, from Debian's glpk-utils");

/** The least cost that GLPK finds in an LP file, or null if it proves that there is none. */
export function glpsol(model, path, ...options) {
  writeFileSync(path, model);
  const { status, stdout } = spawnSync(
    'glpsol',
    ['--lp', path, '--write', `${path}.out`, '--tmlim', '60', ...options],
    { encoding: 'utf8' },
  );
  if (status !== 0 || /warning|TIME LIMIT/.test(stdout)) throw new Error(stdout.slice(-2_000));
  if (/HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION/.test(stdout)) return null;
  return Number(/^s .* (\S+)$/m.exec(readFileSync(`${path}.out`, 'utf8'))[1]);
}
