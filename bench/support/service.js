import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { batches } from './book.js';

export const BIN = join(import.meta.dirname, '../../bin/ballast.js');

const folder = mkdtempSync(join(tmpdir(), 'ballast-bench-'));
const children = new Set();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true });
});

export const scratchPath = (name) => join(folder, name);

export const asLines = (events) => events.map((event) => JSON.stringify(event)).join('\n');

const agent = new Agent({ keepAlive: true });

// `fetch` would add a millisecond of its own to each call.
function call(port, path, body) {
  const options = { host: '127.0.0.1', port, path, agent, method: body === undefined ? 'GET' : 'POST' };
  return new Promise((resolve, reject) => {
    const onResponse = (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (part) => (text += part));
      response.on('end', () =>
        response.statusCode < 300 ? resolve(JSON.parse(text)) : reject(new Error(`${path} answered ${text}`)),
      );
    };
    request({ ...options, headers: { 'content-type': 'application/x-ndjson' } }, onResponse)
      .on('error', reject)
      .end(body);
  });
}

/** Starts the built service with its default settings. */
export async function serve(database, ...args) {
  const child = spawn(process.execPath, [BIN, 'serve', '--db', database, '--port', '0', ...args], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  children.add(child);
  const closed = once(child, 'close');
  let said = '';
  const port = await new Promise((resolve, reject) => {
    child.stderr.setEncoding('utf8').on('data', (text) => {
      const match = /listening on http:\/\/[\d.]+:(\d+)/.exec((said = (said + text).slice(-10_000)));
      if (match) resolve(Number(match[1]));
    });
    void closed.then(() => reject(new Error(`The service ended: ${said}`)));
  });
  const statusMb = (field) =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) * 0.001024;
  const post = (body) => call(port, '/v1/events', body);
  return {
    post,
    get: (path) => call(port, path),
    risk: (portfolio = 'fund') => call(port, `/v1/portfolios/${portfolio}/risk`),
    async load(events) {
      for (const batch of batches(events, 5_000)) await post(asLines(batch));
    },
    logged: () => said,
    residentMb: () => statusMb('VmRSS'),
    peakMb: () => statusMb('VmHWM'),
    async stop() {
      child.kill();
      await closed;
    },
  };
}
