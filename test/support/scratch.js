import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Gives a fresh path at each call, in a folder that goes when the file's tests end. Call it at the top of a file. */
export function scratchPaths() {
  let folder;
  let count = 0;
  afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));
  return (name) => join((folder ??= mkdtempSync(join(tmpdir(), 'ballast-test-'))), `${++count}-${name}`);
}

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Tries until the work stops throwing, and gives its last failure if it never does. */
export async function eventually(work, waitMs = 60_000) {
  for (const deadline = Date.now() + waitMs; ; await sleep(100)) {
    try {
      return await work();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
