import { writeFileSync } from 'node:fs';
import { ballast, ballastJson, services } from '../support/ballast.js';
import { bond, curveOn, deposit, opened, policy } from '../support/events.js';
import { CUSIP, heartbeat, ISIN, piped, report } from '../support/fix.js';
import { scratchPaths } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const start = services();
const pathOf = scratchPaths();
const database = pathOf('ballast.db');
const names = ['chain', 'dates', 'refused', 'file', 'cloud'];
const env = { BALLAST_FIX_ACCOUNTS: [...names, 'ordered'].map((name) => `A-${name} = ${name}`).join(', ') };
let service;
beforeAll(async () => {
  service = await start(database, { env });
  await service.send(
    curveOn('2024-01-02'),
    bond(ISIN, 0, '2049-01-02'),
    names.map((portfolio) => opened({ portfolio })),
  );
});

const from = (name) => (tags) => report({ 1: `A-${name}`, 49: name, ...tags });
const post = (...messages) => service.call('POST', '/v1/events', messages.join(''), { 'content-type': 'text/plain' });
const lastEvent = async ({ body }) => (await service.get(`/v1/events?after=${body.position - 1}`)).events[0];
async function bookOf(portfolio) {
  const { cash, positions } = await service.get(`/v1/portfolios/${portfolio}/positions`);
  return [Number(cash), ...positions.map(({ instrument, quantity }) => `${quantity} ${instrument}`)];
}

test('a fill, its corrections and its bust each take effect once, however often they are sent', async () => {
  const message = from('chain');
  const steps = [
    [{ 12: 50, 13: 3 }, [-995_050, `1000000 ${ISIN}`]],
    [{ 17: 'E2', 150: 'G', 19: 'E1', 31: 99 }, [-990_000, `1000000 ${ISIN}`]],
    [{ 17: 'E3', 150: 'G', 19: 'E2', 31: 99, 32: 500000, 22: 4, 48: ISIN }, [-495_000, `500000 ${ISIN}`]],
    [{ 17: 'E4', 150: 'H', 19: 'E3' }, [0]],
  ];
  for (const [tags, book] of steps) {
    expect((await post(message(tags))).body).toMatchObject({ accepted: 1 });
    expect(await bookOf('chain')).toEqual(book);
  }
  const again = steps.map(([tags]) => message({ ...tags, 43: 'Y', 34: 90, 52: '20240103-08:00:00' }));
  expect((await post(heartbeat, ...again)).body).toMatchObject({ accepted: 0, duplicates: 4, skipped: 1 });
  expect(await bookOf('chain')).toEqual([0]);
});

test('a correction sent days later keeps the dates that it does not state', async () => {
  const message = from('dates');
  await post(message({}));
  const late = { 150: 'G', 19: 'E1', 75: undefined, 60: '20240108-09:00:00' };
  for (const tags of [{ 17: 'E2', 64: undefined }, { 17: 'E3' }]) {
    const { data } = await lastEvent(await post(message({ ...late, ...tags })));
    expect(data).toMatchObject({ tradeId: 'dates:E1', tradeDate: '2024-01-02', settleDate: '2024-01-03' });
  }
  expect((await post(message({ ...late, 17: 'E4', 19: 'E0' }))).body.code).toBe('unknown-trade');
});

test.each([
  [{ 1: 'refused' }, 422, 'unknown-account'],
  [{ 15: 'EUR' }, 422, 'currency-mismatch'],
  [{ 120: 'EUR' }, 422, 'currency-mismatch'],
  [{ 48: '594918104' }, 422, 'unknown-instrument'],
  [{ 150: 'H', 19: 'E9' }, 422, 'unknown-trade'],
  [{ 150: 'H', 19: 'E1', 48: '594918104' }, 422, 'security-mismatch'],
  [{ 17: 'E1', 75: '20240103' }, 409, 'event-conflict'],
])('a report with %j is refused, and so is the fill before it', async (tags, status, code) => {
  const message = from('refused');
  expect(await post(message({}), message({ 17: 'E2', ...tags }))).toMatchObject({
    status,
    body: { code, errors: [{ index: 1 }] },
  });
  expect(await bookOf('refused')).toEqual([0]);
});

test('a drop-copy file is imported once, and a damaged one is refused by line', async () => {
  const message = from('file');
  const lines = [heartbeat, message({ 17: 'E0', 150: 0 }), message({}), message({ 17: 'E2', 54: 2, 32: 400000 })];
  const log = [...lines, message({ 43: 'Y' })].map((line) => `20240102-15:00:00.000 : ${piped(line)}\r\n`).join('');
  const file = pathOf('drop-copy.log');
  writeFileSync(file, log.replace('400000', '900000'));
  expect(await ballast(['import', file, '--db', database], { env })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Line 4: CheckSum/),
  });
  writeFileSync(file, log);
  const receipt = await ballastJson(['import', file, '--db', database], { env });
  expect(receipt).toMatchObject({ accepted: 2, duplicates: 1, skipped: 2 });
  expect(await bookOf('file')).toEqual([-597_000, `600000 ${ISIN}`]);
});

test("fills that carry an order's id fill its proposal, and a bust opens it again", async () => {
  await service.send(
    smallFund('ordered'),
    deposit('2024-01-02', '20000000', { portfolio: 'ordered' }),
    policy({ durationGap: 0.5 }, [{ instrument: ISIN, costBp: 1 }], { portfolio: 'ordered' }),
  );
  const { id, trades } = await service.post('/v1/portfolios/ordered/proposals');
  await service.post(`/v1/proposals/${id}/approve`);
  const statusAfter = async (tags) => {
    expect((await post(from('ordered')({ 48: CUSIP, 31: trades[0].price, ...tags }))).status).toBe(200);
    return (await service.get(`/v1/proposals/${id}`)).status;
  };
  expect(await statusAfter({ 11: `${id}-1`, 32: 1000 })).toBe('approved');
  expect(await statusAfter({ 17: 'E2', 11: 'replaced', 41: `${id}-1`, 32: trades[0].quantity - 1000 })).toBe(
    'executed',
  );
  expect(await statusAfter({ 17: 'E3', 150: 'G', 19: 'E1', 32: 1000, 31: 37 })).toBe('executed');
  expect(await statusAfter({ 17: 'E4', 150: 'H', 19: 'E3' })).toBe('approved');
});

test('a binary CloudEvent is the same event as its structured form', async () => {
  const { type, data } = deposit('2024-01-02', '5', { portfolio: 'cloud' });
  const headers = { 'ce-specversion': '1.0', 'ce-id': 'a%20b', 'ce-source': '/bank', 'ce-type': type };
  const stored = await lastEvent(await service.call('POST', '/v1/events', data, headers));
  expect(stored).toMatchObject({ id: 'a b', source: '/bank', type, data, attributes: { specversion: '1.0' } });
  const structured = { specversion: '1.0', id: 'a b', source: '/bank', type, data };
  const asCloudEvent = { ...headers, 'content-type': 'application/cloudevents+json' };
  expect((await service.call('POST', '/v1/events', structured, asCloudEvent)).body).toMatchObject({ duplicates: 1 });
  expect((await service.call('POST', '/v1/events', data, { ...headers, 'ce-source': 'ballast' })).status).toBe(422);
});
