import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

// npm hands its scripts the settings of this project, which must not reach another.
export const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache|userconfig)$)/.test(name)),
);

/** Runs a program as a user outside the checkout would. */
export const run = async (cwd, program, ...args) => (await promisify(execFile)(program, args, { cwd, env })).stdout;

export function tarballIn(folder) {
  const name = readdirSync(folder).find((each) => each.endsWith('.tgz'));
  return join(folder, name);
}
