import { resolve } from 'node:path';
import { Refusal } from '#basics';
import { TimedWorker } from '#threads';

let worker;
const ask = (job) => worker.resultOf(async () => job);

function start(timeLimitMs = 60_000) {
  const timedOut = (job) => new Refusal('unavailable', 'late', `${job} is late`);
  const entry = resolve('test/threads/worker.js');
  worker = new TimedWorker({ entry, what: 'jobs', mostWaiting: 2, timeLimitMs, timedOut });
}

afterEach(() => worker.close());

test('a refusal crosses whole, and a defect ends only its own job', async () => {
  start();
  const refusal = await ask('refuse').catch((error) => error);
  expect(refusal).toBeInstanceOf(Refusal);
  expect(refusal).toMatchObject({ kind: 'invalid', code: 'no-policy', faults: [{ path: 'policy' }] });
  await expect(ask('fail')).rejects.toMatchObject({ message: 'A defect' });
  expect(await Promise.all([ask('one'), ask('two')])).toEqual(['one done', 'two done']);
});

test('a job that outlasts its time is ended', async () => {
  start(50);
  await expect(ask('spin')).rejects.toMatchObject({ code: 'late', message: 'spin is late' });
});

test('one job too many is refused, and closing refuses those that run or wait', async () => {
  start();
  const codeOf = (job) => ask(job).catch(({ code }) => code);
  const running = codeOf('spin');
  await new Promise(setImmediate);
  const waiting = [codeOf('one'), codeOf('two')];
  expect(await codeOf('three')).toBe('busy');
  await worker.close();
  expect(await Promise.all([running, ...waiting])).toEqual(['stopping', 'stopping', 'stopping']);
});
