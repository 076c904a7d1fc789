import { setTimeout as sleep } from 'node:timers/promises';
import { history, LAST_BUSY_DAY, tick, trade } from './support/book.js';
import { median } from './support/measure.js';
import { bounded } from './support/report.js';
import { asLines, scratchPath, serve } from './support/service.js';

const [EVENTS, BONDS] = [1_000_000, 100_000];
const [SOAK_MINUTES, ROUNDS_A_SECOND] = [10, 20];
const [MOST_MB, MOST_GROWTH] = [1_000, 0.05];

const service = await serve(scratchPath('memory.db'));
await service.load(history(EVENTS, BONDS));
await service.risk();
const peak = (work) =>
  bounded(work, `${Math.round(service.peakMb())} MB, of ${MOST_MB} allowed`, service.peakMb() < MOST_MB);
peak('Peak resident memory, taking in and valuing 100,000 bonds and 1,000,000 events');

// Each round books a trade and reads the risk. Each second has a tick, and each minute a new date.
const [start, samples] = [performance.now(), []];
for (let round = 0; round < 60 * SOAK_MINUTES * ROUNDS_A_SECOND; round++) {
  const second = round / ROUNDS_A_SECOND;
  const day = LAST_BUSY_DAY + Math.floor(second / 60);
  if (Number.isInteger(second)) {
    await service.post(asLines([tick(EVENTS + second, day)]));
    samples.push(service.residentMb());
  }
  await service.post(asLines([trade(EVENTS + round, BONDS, day)]));
  await service.risk();
  await sleep(Math.max(0, start + 1_000 * second - performance.now()));
}
const [early, late] = [median(samples.slice(60, 180)), median(samples.slice(-120))];
bounded(
  'Resident memory over a ten-minute soak of 20 trades, 20 reads and a tick each second',
  `${Math.round(early)} MB in minutes 2 and 3, and ${Math.round(late)} MB in the last two`,
  late <= early * (1 + MOST_GROWTH),
);
peak('Peak resident memory after the soak');
await service.stop();
