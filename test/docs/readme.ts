import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** The arguments of each of the README's `ballast` commands that ends by itself. */
export const readmeCommands = [...readFileSync('README.md', 'utf8').matchAll(/^ballast (?!serve)([^#\n]*)/gm)].map(
  ([, line]) =>
    line
      .trim()
      .split(' ')
      .map((word) => (word.startsWith('examples/') ? resolve(word) : word)),
);
