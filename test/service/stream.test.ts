import { PassThrough } from 'node:stream';
import { Books } from '#risk';
import { Stream } from '../../apps/service/src/updates/stream.js';
import { Updates } from '../../apps/service/src/updates/updates.js';
import { asLines, ballastJson, identified, services } from '../support/ballast.js';
import { curveOn, opened, policy, statement } from '../support/events.js';
import { given } from '../support/given.js';
import { matchedFund } from '../support/matched-fund.js';
import { metricOf } from '../support/metrics.js';
import { eventually, scratchPaths } from '../support/scratch.js';
import { fillsOf } from '../support/small-fund.js';
import { openStream } from '../support/stream.js';

const start = services();
const pathOf = scratchPaths();
const database = pathOf('ballast.db');
let service;
let count = 0;
const streams = [];
beforeAll(async () => (service = await start(database)));
afterEach(() => streams.splice(0).forEach((stream) => stream.close()));

async function watch({ portfolio }, cursor) {
  const headers = cursor === undefined ? {} : { 'last-event-id': `${cursor}` };
  return streams[streams.push(await openStream(service.url, { query: `?portfolio=${portfolio}`, headers })) - 1];
}

async function proposed() {
  const fund = matchedFund(`fund-${++count}`, { auto: false });
  await service.send(fund.events, fund.tick(3));
  return { ...fund, proposal: await service.post(`/v1/portfolios/${fund.portfolio}/proposals`) };
}
const decide = ({ proposal }, verb) => service.post(`/v1/proposals/${proposal.id}/${verb}`);
const riskAt = (stream, { position }) => stream.until((event) => event.name === 'risk' && event.position >= position);
const idsOf = (events) => events.map(({ id }) => id);

test('risk comes with its position and the head hash, whichever process wrote', async () => {
  const fund = await proposed();
  const stream = await watch(fund);
  expect(stream.response.headers['content-type']).toMatch(/^text\/event-stream/);
  await stream.until(({ name }) => name === 'risk');
  const input = asLines(identified(fund.tick(4)));
  const { position } = await ballastJson(['import', '-', '--db', database], { input });
  const update = await riskAt(stream, { position });
  const [{ hash }] = (await service.get(`/v1/events?after=${position - 1}`)).events;
  expect(update).toMatchObject({
    cursor: `${position}`,
    subject: fund.portfolio,
    headposition: position,
    headhash: hash,
  });
  expect(update.data).toEqual(await service.get(`/v1/portfolios/${fund.portfolio}/risk`));
  expect(update.data.breaches).toEqual([]);

  const tightened = await service.send(fund.policyWith({ limits: { minCash: '20000' } }));
  expect((await riskAt(stream, tightened)).data.breaches).toMatchObject([{ limit: 'minCash' }]);
});

test('an approval sends each order once, and a rejection cancels what is unfilled', async () => {
  const fund = await proposed();
  const { id, trades } = fund.proposal;
  const stream = await watch(fund);
  await stream.until(({ name }) => name === 'risk');
  await decide(fund, 'approve');
  await stream.until((event) => event.id === `${id}-2`);
  await riskAt(stream, await service.send(fillsOf(fund.proposal)[0]));
  await decide(fund, 'reject');
  await riskAt(stream, await service.send(fund.tick(3.1)));
  expect(stream.events.filter(({ name }) => name === 'order')).toMatchObject([
    ...trades.map(({ instrument, quantity }, n) => ({
      type: 'order.placed',
      id: `${id}-${n + 1}`,
      data: { instrument, quantity },
    })),
    { type: 'order.cancelled', data: { orderId: `${id}-2`, unfilled: trades[1].quantity } },
  ]);
  expect(stream.events.filter(({ name }) => name === 'proposal').map(({ data }) => data.status)).toEqual([
    'proposed',
    'approved',
    'approved',
    'rejected',
  ]);
  expect(new Set(idsOf(stream.events)).size).toBe(stream.events.length);
});

test('what was traded ahead of an approval is not ordered', async () => {
  const fund = await proposed();
  const [sale, purchase] = fillsOf(fund.proposal);
  const receipt = await service.send(sale, { ...purchase, data: { ...purchase.data, quantity: '1000', fees: 0 } });
  const stream = await watch(fund, receipt.position);
  await decide(fund, 'approve');
  await riskAt(stream, await service.send(fund.tick(3.1)));
  const left = `${purchase.data.quantity - 1000}`;
  expect(stream.ofType('order.placed')).toMatchObject([
    { data: { instrument: fund.long, quantity: left, unfilled: left } },
  ]);
});

test('a reader that is cut off at any event misses nothing, and gets repeats under the same ids', async () => {
  const fund = await proposed();
  const { position: left } = await service.get('/v1/portfolios');
  await decide(fund, 'approve');
  const receipt = await service.send(fund.tick(3.1));
  const whole = await watch(fund, left);
  await riskAt(whole, receipt);
  expect(whole.events.map(({ type }) => type)).toEqual([
    'proposal.approved',
    'order.placed',
    'order.placed',
    'risk.updated',
  ]);
  for (const [index, { cursor }] of whole.events.slice(0, -1).entries()) {
    const resumed = await watch(fund, cursor);
    await riskAt(resumed, receipt);
    expect(idsOf(resumed.events)).toEqual(expect.arrayContaining(idsOf(whole.events.slice(index + 1))));
  }

  const upToDate = await watch(fund, whole.events.at(-1).cursor);
  await riskAt(upToDate, await service.send(fund.tick(3.2)));
  expect(upToDate.events.map(({ name }) => name)).toEqual(['risk']);
});

test('a new reader is told of the orders that are open, and of none that is filled', async () => {
  const fund = await proposed();
  await decide(fund, 'approve');
  const [sale, purchase] = fillsOf(fund.proposal);
  const half = await service.send(sale);
  const early = await watch(fund);
  await riskAt(early, half);
  expect(idsOf(early.ofType('order.placed'))).toEqual([`${fund.proposal.id}-2`]);

  const receipt = await service.send(purchase);
  const stream = await watch(fund);
  await riskAt(stream, receipt);
  expect(stream.events.map(({ type }) => type)).toEqual(['proposal.executed', 'risk.updated']);
});

test('a reader is told when risk that it has seen can no longer be had', async () => {
  const fund = await proposed();
  const seen = await watch(fund);
  const { cursor } = await seen.until(({ name }) => name === 'risk');
  await service.send({ type: 'curve.withdrawn', data: { curve: fund.portfolio, date: '2024-01-02' } });
  for (const stream of [seen, await watch(fund, cursor)]) {
    expect((await stream.until(({ type }) => type === 'risk.unavailable')).data.code).toBe('no-curve');
  }
});

test.each([
  ['', { 'last-event-id': '999999' }, 422],
  ['', { 'last-event-id': 'P-1' }, 400],
  ['?portfolio=nobody', {}, 404],
])('a stream asked for with "%s" %j is refused', async (query, headers, status) => {
  expect((await service.call('GET', `/v1/stream${query}`, undefined, headers)).status).toBe(status);
});

test('a reader that comes back to an unchanged log is told that the curve has gone stale meanwhile', async () => {
  const fund = matchedFund('aged', { auto: false, staleAfterDays: 4 });
  const head = { position: 7, hash: '', recordedAt: '2024-01-02T17:00:00.000Z' };
  const books = new Books(given(fund.events).ledger);
  const journal = {
    read: async (look) => look(books, head),
    eachPortfolio: (_isWanted, look) => [look(books, 'aged', head)],
  };
  const response = Object.assign(new PassThrough({ encoding: 'utf8' }), { writeHead: () => undefined });
  const stream = new Stream(response, journal, new Updates(journal), 60_000);
  let text = '';
  response.on('data', (chunk) => (text += chunk));
  const running = stream.run({ after: head.position, wanted: async () => () => true });
  await eventually(() => expect(text).toContain('stale-curve')).finally(() => stream.end());
  await running;
});

test('shutdown ends open streams cleanly', async () => {
  const stream = await watch(await proposed());
  await stream.until(({ name }) => name === 'risk');
  expect(await service.stop()).toBe(0);
  await stream.ended;
  expect(stream.response.complete).toBe(true);
});

test('a reader that stops reading is cut off, with nothing queued for it', async () => {
  service = await start(pathOf('slow.db'), { env: { BALLAST_SLOW_READER_SECONDS: '1' } });
  const keyRates = Array.from({ length: 60 }, (_, n) => `${n + 1}Y`);
  const funds = Array.from({ length: 200 }, (_, n) => ({ portfolio: `fund-${n}` }));
  const books = funds.flatMap((fund) => [
    opened(fund),
    statement('2024-01-02', '1', {}, fund),
    policy({}, [], { ...fund, keyRates }),
  ]);
  await service.send(curveOn('2024-01-02'), books);
  const stream = await openStream(service.url);
  stream.response.pause();
  let [day, receipt] = [0];
  await eventually(async () => {
    receipt = await service.send(curveOn(new Date(Date.UTC(2024, 0, 2 + ++day)).toISOString().slice(0, 10)));
    expect(await metricOf(service, /^ballast_streams/)).toBe(0);
  });
  stream.response.resume();
  await stream.ended;
  expect(stream.response.complete).toBe(false);
  expect(stream.events.at(-1).position).toBeLessThan(receipt.position);
  await riskAt(await watch(funds[0], stream.events.at(-1).cursor), receipt);
});
