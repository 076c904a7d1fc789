// Runs each benchmark in a process of its own, so that none inherits another's heap or compiled code.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';

const folder = import.meta.dirname;
const known = readdirSync(folder).flatMap((file) => /^(.+)\.bench\.js$/.exec(file)?.[1] ?? []);
const asked = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${known.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
const failed = asked.filter((name) => {
  console.log(`\n## ${name}`);
  return spawnSync(process.execPath, [join(folder, `${name}.bench.js`)], { stdio: 'inherit' }).status !== 0;
});
if (failed.length > 0) console.error(`\nMissed or failed: ${failed.join(', ')}`);
process.exitCode = failed.length > 0 ? 1 : 0;
