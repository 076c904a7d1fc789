import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventStore } from '#event-store';
import { Book, riskReport } from '#risk';
import { beforeAnyEvent, foldTo } from '../dist/apps/service/src/journal/fold.js';
import { bareDatabase } from './support/bare.js';
import { history, LAST_BUSY_DAY, trade } from './support/book.js';
import { elapsedMs, median, medianMs } from './support/measure.js';
import { agree, compared, duration, measured } from './support/report.js';
import { asLines, BIN, scratchPath, serve } from './support/service.js';

const [FEW, MANY, BONDS, PAGE] = [10_000, 1_000_000, 5_000, 2_000];
const [WARM_UPS, TRADES] = [1_000, 1_000];

async function logOf(eventCount) {
  const path = scratchPath(`${eventCount}.db`);
  const service = await serve(path);
  await service.load(history(eventCount, BONDS));
  const { surplus } = await service.risk();
  await service.stop();
  return { path, surplus };
}

async function replay({ path, surplus }) {
  const bare = await bareDatabase(path);
  let tradeCount = 0;
  const baselineMs = await elapsedMs(async () => {
    for (let after = 0; after < MANY; after += PAGE) {
      for (const row of await bare.read(after, after + PAGE)) if (JSON.parse(row[5]).tradeId) tradeCount++;
    }
  });
  await bare.close();

  const [store, start] = [await EventStore.open(path), beforeAnyEvent()];
  const ms = await elapsedMs(() => foldTo(store, start, MANY));
  await store.close();
  agree('the number of trades', start.state.portfolios.get('fund').trades.size, tradeCount);
  agree('the surplus, replayed and live', riskReport(new Book(start.state, 'fund').valuation()).surplus, surplus);
  compared('Full replay of 1,000,000 events on SQLite, with the hash chain checked', {
    ms,
    baseline: 'a bare read and JSON parse',
    baselineMs,
    must: { shareOfRate: 1 / 3 },
  });
}

async function started({ path, surplus }) {
  let service;
  const listeningMs = await elapsedMs(async () => (service = await serve(path)));
  const reportMs = await elapsedMs(async () => agree('the surplus', (await service.risk()).surplus, surplus));
  return { service, listeningMs, reportMs };
}

/** The two services take turns, so that whatever else the machine does falls on both. */
async function tradeToReport(services) {
  const times = services.map(() => []);
  for (let count = 0; count < WARM_UPS + TRADES; count++) {
    const body = asLines([trade(MANY + count, BONDS, LAST_BUSY_DAY)]);
    for (const [index, service] of services.entries()) {
      const step = async () =>
        agree('the position', (await service.post(body)).position, (await service.risk()).position);
      times[index].push(await elapsedMs(step));
    }
  }
  return times.map((each) => median(each.slice(WARM_UPS)));
}

const [short, long] = [await logOf(FEW), await logOf(MANY)];
measured('A SQLite log of 1,000,000 events', `${Math.round(statSync(long.path).size / 1e6)} MB`);
const [few, many] = [await started(short), await started(long)];
measured(
  'Start-up with 1,000,000 events',
  `listening after ${duration(many.listeningMs)}, and the first risk report ${duration(many.reportMs)} later`,
);
await sleep(1_000);
const [baselineMs, ms] = await tradeToReport([few.service, many.service]);
compared('A trade to its risk report, with 1,000,000 events in the log', {
  ms,
  baseline: '10,000 events',
  baselineMs,
  must: { timesAsLong: 1.5 },
});
await Promise.all([few.service.stop(), many.service.stop()]);
await replay(long);

const run = (...args) => medianMs(() => execFileSync(process.execPath, args), { runs: 9 });
measured(
  'ballast --help',
  `${duration(await run(BIN, '--help'))}, where Node alone takes ${duration(await run('-e', ''))}`,
);
