import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const BIN = fileURLToPath(new URL('../../bin/ballast.js', import.meta.url));

function launch(args, { env = {}, cwd, bin = BIN } = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd, env: { PATH: process.env.PATH, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, closed: once(child, 'close').then(([status]) => status) };
}

/** Runs the built command to its end. */
export async function ballast(args, { input = '', ...options } = {}) {
  const { child, output, closed } = launch(args, options);
  child.stdin.on('error', () => undefined).end(input);
  const status = await closed;
  return { status, ...output };
}

export async function ballastJson(args, options) {
  const { status, stdout, stderr } = await ballast([...args, '--json'], options);
  if (status !== 0) throw new Error(`ballast ${args.join(' ')} exited with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

export const asLines = (events) => events.map((event) => JSON.stringify(event)).join('\n');

let lastId = 0;

/** Gives an id to each event that has none. */
export const identified = (...events) => events.flat().map((event) => ({ id: `e-${++lastId}`, ...event }));

/** Calls a running service. */
export function clientOf(url, sharedHeaders = {}) {
  const call = async (method, path, body, headers = {}) => {
    const text = body === undefined || typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    const allHeaders = { 'content-type': 'application/json', ...sharedHeaders, ...headers };
    const response = await fetch(url + path, { method, body: text, headers: allHeaders });
    const isJson = response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      body: await (isJson ? response.json() : response.text()),
    };
  };
  const succeeding = async (...request) => {
    const { status, body } = await call(...request);
    if (status >= 300) throw new Error(`${request[1]} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  };
  return {
    url,
    call,
    get: (path) => succeeding('GET', path),
    post: (path, body) => succeeding('POST', path, body),
    send: (...events) => succeeding('POST', '/v1/events', identified(...events)),
  };
}

/** Gives a function that starts the built service. Whatever still runs when the file's tests end is killed. */
export function services() {
  const running = new Set();
  afterAll(() => Promise.all([...running].map((service) => service.stop('SIGKILL'))));
  return async (database, { args = [], ...options } = {}) => {
    const { child, output, closed } = launch(['serve', '--db', database, '--port', '0', ...args], options);
    const port = await new Promise((resolve, reject) => {
      child.stderr.on('data', () => {
        const match = /listening on http:\/\/[\d.]+:(\d+)/.exec(output.stderr);
        if (match) resolve(match[1]);
      });
      void closed.then((status) => reject(new Error(`The service exited with ${status}: ${output.stderr}`)));
    });
    const service = {
      ...clientOf(`http://127.0.0.1:${port}`),
      output,
      stop(signal = 'SIGTERM') {
        running.delete(service);
        child.kill(signal);
        return closed;
      },
    };
    running.add(service);
    return service;
  };
}
