import { setTimeout as sleep } from 'node:timers/promises';
import { identified, services } from '../support/ballast.js';
import { databaseKinds, describeOnEach, describeWithPostgres, sql } from '../support/databases.js';
import { curveOn, deposit, opened, trade } from '../support/events.js';
import { eventually } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const start = services();
const [, postgres] = databaseKinds();
const BATCH = 5;

/** Writes batches until the service stops answering, and notes those that it acknowledged. */
async function writeUntilKilled(service, acknowledged) {
  for (;;) {
    const batch = identified(Array.from({ length: BATCH }, () => deposit('2024-01-02', '1')));
    const answer = await service.call('POST', '/v1/events', batch).catch(() => undefined);
    if (answer?.status !== 200) return;
    acknowledged.push(...batch.map(({ id }) => id));
  }
}

async function expectNothingLost(service, acknowledged) {
  const stored = [];
  for (let page; (page = await service.get(`/v1/events?after=${stored.length}`)).events.length > 0;)
    stored.push(...page.events);
  const deposits = new Set(stored.filter(({ type }) => type === 'cash.moved').map(({ id }) => id));
  expect(acknowledged.filter((id) => !deposits.has(id))).toEqual([]);
  expect(deposits.size % BATCH).toBe(0);
  expect((await service.get('/v1/portfolios/fund/risk')).assets.cash).toBe(deposits.size);
  expect(await service.get('/v1/verify')).toMatchObject({ ok: true, position: stored.length });
}

async function interrupted(service, acknowledged, count, interrupt) {
  const writers = [1, 2, 3, 4].map(() => writeUntilKilled(service, acknowledged));
  while (acknowledged.length < count) await sleep(1);
  await interrupt();
  await Promise.all(writers);
}

describeOnEach('on', ({ fresh }) => {
  const env = { BALLAST_SNAPSHOT_EVENTS: '40' };

  test('kill -9 in a stream of writes loses nothing acknowledged, and splits no batch', async () => {
    const [location, acknowledged] = [await fresh(), []];
    let service = await start(location, { env });
    await service.send(opened(), curveOn('2024-01-02'));
    for (const count of [35, 410, 1_085]) {
      await interrupted(service, acknowledged, count, () => service.stop('SIGKILL'));
      service = await start(location, { env });
      await expectNothingLost(service, acknowledged);
    }
    await service.stop();
  });

  test('every past state is the same live, from snapshots, and with the snapshots deleted', async () => {
    const location = await fresh();
    let service = await start(location, { env: { BALLAST_SNAPSHOT_EVENTS: '10' } });
    await service.send(smallFund());
    const live = [];
    for (let month = 2; month <= 12; month++) {
      const date = `2024-${String(month).padStart(2, '0')}-05`;
      await service.send(
        curveOn(date, month / 2),
        trade(`T${month}`, 'LONG', '1000', '97.5', date),
        deposit(date, '0.1'),
      );
      live.push(await service.get('/v1/portfolios/fund/risk'));
    }
    for (const change of ['SELECT 1', 'DELETE FROM ballast_snapshots']) {
      await service.stop();
      expect((await sql(location, 'SELECT position FROM ballast_snapshots')).length).toBeGreaterThan(1);
      await sql(location, change);
      service = await start(location);
      expect(await service.get('/v1/portfolios/fund/risk')).toEqual(live.at(-1));
      for (const report of live)
        expect(await service.get(`/v1/portfolios/fund/risk?position=${report.position}`)).toEqual(report);
    }
    await service.stop();
  });
});

describeWithPostgres('on Postgres', () => {
  test('a crash of Postgres turns readiness off, loses nothing acknowledged, and passes by itself', async () => {
    const [server, acknowledged] = [await postgres.server(), []];
    const service = await start(await postgres.fresh());
    await service.send(opened(), curveOn('2024-01-02'));
    await interrupted(service, acknowledged, 200, server.crash);
    expect(await service.call('GET', '/health/ready')).toMatchObject({ status: 503 });
    expect((await service.call('GET', '/health/live')).status).toBe(200);
    await server.start();
    await eventually(() => service.get('/health/ready'));
    await service.send(Array.from({ length: BATCH }, () => deposit('2024-01-02', '1')));
    await expectNothingLost(service, acknowledged);
  });
});
