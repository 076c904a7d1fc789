import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { sql } from '../support/databases.js';
import { curveOn, deposit, opened } from '../support/events.js';
import {
  describeWithKafka,
  describeWithMock,
  kafkaAndPostgres,
  metric,
  readiness,
  untilReady,
} from '../support/kafka.js';
import { kafkaProxy } from '../support/kafka-proxy.js';
import { eventually } from '../support/scratch.js';
import { smallFund } from '../support/small-fund.js';

const DAY = '2024-01-02';

describeWithKafka('outages', () => {
  const rig = kafkaAndPostgres();
  let site, service, proxy;
  let paid = 0;

  function pay(count) {
    paid += count;
    return site.send('trades', Array(count).fill(deposit(DAY, '1')));
  }
  const untilUnready = () => eventually(async () => expect(await readiness(service)).toBe(503));

  async function expectAllCounted() {
    await untilReady(service);
    await site.consumed();
    expect((await service.get('/v1/portfolios/fund/risk')).assets.cash).toBe(paid);
    await eventually(async () => expect((await site.published('risk', 'fund')).at(-1).data.assets.cash).toBe(paid));
  }

  /** Keeps every writer waiting while the work runs. */
  async function withLogLocked(work) {
    const client = new pg.Client(site.database);
    await client.connect();
    await client.query('BEGIN; SELECT * FROM ballast_head FOR UPDATE');
    const waiters = `SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock'`;
    const untilOneWaits = () => eventually(async () => expect(await sql(site.database, waiters)).toHaveLength(1));
    await work(untilOneWaits).finally(() => client.end());
  }

  beforeAll(async () => {
    site = await rig.site();
    proxy = await kafkaProxy(rig.kafka.brokers);
  });
  afterAll(() => proxy?.close());

  test('with the broker down at the start it serves HTTP, is not ready, and joins when it can', async () => {
    proxy.set('cut');
    service = await site.start({}, proxy.brokers);
    await service.send(curveOn(DAY), opened());
    await pay(3);
    await eventually(() => expect(service.output.stderr).toContain('The consumer failed'));
    expect(await readiness(service)).toBe(503);
    proxy.set('open');
    await expectAllCounted();
  });

  test('a lost broker turns readiness off, and orders approved meanwhile go out once it is back', async () => {
    await service.send(smallFund('hedged'));
    const { id, trades } = await service.post('/v1/portfolios/hedged/proposals');
    proxy.set('cut');
    await untilUnready();
    await pay(5);
    await service.post(`/v1/proposals/${id}/approve`);
    proxy.set('open');
    await expectAllCounted();
    await eventually(async () => expect(await site.published('orders')).toHaveLength(trades.length));
  });

  test('a lost database turns readiness off, commits nothing, and loses nothing', async () => {
    const { committed } = await site.progress('trades');
    await rig.postgres.crash();
    await pay(7);
    await untilUnready();
    await eventually(() => expect(service.output.stderr).toContain('Consumption is paused'));
    expect(await site.progress('trades')).toEqual({ committed, sent: committed + 7 });
    await rig.postgres.start();
    await expectAllCounted();
  });

  test('a slow database stops the fetching, shows as lag, and keeps the instance in its group', async () => {
    const { committed } = await site.progress('trades');
    const joins = () => service.output.stderr.split('Joined the consumer group').length;
    const joinsBefore = joins();
    await withLogLocked(async (untilOneWaits) => {
      await pay(10);
      await untilOneWaits();
      const { fetchedBytes, heartbeats } = proxy.counts;
      await site.sendMessages('trades', [{ partition: 0, value: randomBytes(500_000) }]);
      await eventually(() => expect(proxy.counts.heartbeats).toBeGreaterThan(heartbeats + 4));
      expect(proxy.counts.fetchedBytes - fetchedBytes).toBeLessThan(500_000);
      expect(await site.progress('trades')).toEqual({ committed, sent: committed + 11 });
      await eventually(async () => expect(await metric(service, 'ballast_kafka_lag')).toBe(11));
    });
    await expectAllCounted();
    await eventually(async () => expect(await metric(service, 'ballast_kafka_lag')).toBe(0));
    expect(joins()).toBe(joinsBefore);
  });

  test('idle, it uses a small share of one core', async () => {
    const sample = async () => ({
      cpu: await metric(service, 'process_cpu_seconds_total'),
      heartbeats: proxy.counts.heartbeats,
    });
    const before = await sample();
    await eventually(() => expect(proxy.counts.heartbeats).toBeGreaterThanOrEqual(before.heartbeats + 3));
    const after = await sample();
    // Heartbeats are a second apart, and processor time does not grow when the machine is busy.
    expect((after.cpu - before.cpu) / (after.heartbeats - before.heartbeats)).toBeLessThan(0.2);
  });

  test('a batch that a crash cuts off before it is durable comes again', async () => {
    await withLogLocked(async (untilOneWaits) => {
      await pay(4);
      await untilOneWaits();
      await service.stop('SIGKILL');
    });
    service = await site.start({}, proxy.brokers);
    await expectAllCounted();
  });

  test('SIGTERM lets the batch in hand commit, publishes its risk, and exits 0', async () => {
    let stopped;
    await withLogLocked(async (untilOneWaits) => {
      await pay(6);
      await untilOneWaits();
      stopped = service.stop();
      await eventually(() => expect(service.output.stderr).toContain('Stopping'));
    });
    expect(await stopped).toBe(0);
    const { committed, sent } = await site.progress('trades');
    expect(committed).toBe(sent);
    expect((await site.published('risk', 'fund')).at(-1).data.assets.cash).toBe(paid);
  });

  describeWithMock('where the broker keeps little', () => {
    test('messages that it dropped before they were read are reported', async () => {
      for (let count = 0; count < 7; count++) {
        await site.sendMessages('trades', [{ partition: 0, value: randomBytes(900_000) }], 'None');
      }
      service = await site.start({}, proxy.brokers);
      await site.consumed();
      expect(service.output.stderr).toMatch(/"level":"error".*"topic":"ballast.trades","partition":0.*may be lost/);
      expect(await metric(service, 'ballast_rejections_total{code="offset-out-of-range"}')).toBe(1);
      expect(await service.stop()).toBe(0);
    });
  });

  test('a broker that falls silent turns readiness off, and does not spoil a stop', async () => {
    service = await site.start({}, proxy.brokers);
    await untilReady(service);
    proxy.set('silent');
    await service.send(deposit(DAY, '1'));
    await untilUnready();
    expect(await service.stop()).toBe(0);
  });
});
