import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { readSubmission } from '#portfolio';
import { Book, riskReport } from '#risk';
import { bond, faceOf, openingEvents, range, START, tick } from './support/book.js';
import { fold, ledgerOf } from './support/folded.js';
import { elapsedMs, median } from './support/measure.js';
import { agree, compared, duration, measured } from './support/report.js';
import { asLines, scratchPath, serve } from './support/service.js';

// The first ticks warm the code up on the opening date. Each of the rest is a day later.
const [WARM_UPS, DAYS] = [2_000, 300];
const ROUNDS = 5;
const ticks = [
  ...range(WARM_UPS, DAYS + 1).map((count) => tick(count, START)),
  ...range(DAYS, 1).map((count) => tick(count)),
];

async function timesOf(steps) {
  const times = [];
  let report;
  for (const step of steps) times.push(await elapsedMs(async () => (report = await step())));
  const timed = times.slice(WARM_UPS);
  return { report, ms: median(timed), meanMs: timed.reduce((a, b) => a + b) / DAYS, worstMs: Math.max(...timed) };
}

async function overHttp(bondCount) {
  const service = await serve(scratchPath(`${bondCount}.db`));
  await service.load(openingEvents(bondCount));
  const bodies = ticks.map((event) => asLines([event]));
  const result = await timesOf(bodies.map((body) => () => service.post(body).then(() => service.risk())));
  await service.stop();
  return result;
}

function aloneOnce(bondCount) {
  const ledger = ledgerOf(openingEvents(bondCount));
  const book = new Book(ledger, 'fund');
  const step = (submission) => () => {
    book.notice(fold(ledger, submission));
    return riskReport(book.valuation());
  };
  return timesOf(ticks.map(readSubmission).map(step));
}

/** A round is so short that a busy neighbour can double it, so the best counts, as it does for QuantLib. */
async function alone(bondCount) {
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await aloneOnce(bondCount));
  return rounds.reduce((best, round) => (round.ms < best.ms ? round : best));
}

function byQuantLib(bondCount, keyRates) {
  const bonds = range(bondCount).map((index) => ({ ...bond(index).data, face: faceOf(index) }));
  const input = JSON.stringify({ curve: ticks.at(-1).data, keyRates, bonds, rounds: ROUNDS });
  return JSON.parse(execFileSync('/usr/bin/python3', [join(import.meta.dirname, 'quantlib/key_rates.py')], { input }));
}

/** QuantLib values the bonds alone, so cash is taken out of our figures. */
function agreeOnRisk({ assets, keyRates }, theirs) {
  const share = (assets.value - assets.cash) / assets.value;
  agree('value', assets.value - assets.cash, theirs.value, 1e-10 * theirs.value);
  agree('duration', assets.duration / share, theirs.duration, 1e-6);
  agree('convexity', assets.convexity / share, theirs.convexity, 1e-3);
  keyRates.forEach(({ tenor, assets }, key) => agree(tenor, assets / share, theirs.keyRates[key], 1e-6));
}

const [served, calculated] = [await overHttp(10_000), await alone(10_000)];
const tenors = served.report.keyRates.map(({ tenor }) => tenor);
const { version, days, byBond, byDay } = byQuantLib(10_000, tenors);
agreeOnRisk(served.report, byBond);
agreeOnRisk(calculated.report, byDay);
compared('Rate event to key-rate report over HTTP, 10,000 bonds', {
  ms: served.ms,
  baseline: `QuantLib ${version}, bump and reprice`,
  baselineMs: byBond.ms,
  must: { timesFaster: 1_000 },
});
compared('The risk calculation alone', {
  ms: calculated.ms,
  baseline: `QuantLib on the same flows, netted into ${days} days`,
  baselineMs: byDay.ms,
  must: { timesFaster: 1_000 },
});

const [servedMore, calculatedMore] = [await overHttp(100_000), await alone(100_000)];
agree('the surplus of 100,000 bonds', servedMore.report.surplus, calculatedMore.report.surplus);
const itself = { baseline: '10,000 bonds', must: { timesAsLong: 2 } };
compared('The calculation at 100,000 bonds', { ms: calculatedMore.ms, baselineMs: calculated.ms, ...itself });
compared('Over HTTP at 100,000 bonds', { ms: servedMore.ms, baselineMs: served.ms, ...itself });
for (const [name, { meanMs, worstMs }] of [
  ['10,000', served],
  ['100,000', servedMore],
]) {
  measured(`Over HTTP at ${name} bonds, of ${DAYS} days`, `mean ${duration(meanMs)}, worst ${duration(worstMs)}`);
}
