import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';
import { mockCluster } from '../test/support/kcat.js';
import { localPostgres } from '../test/support/postgres.js';
import { eventually } from '../test/support/scratch.js';
import { bareDatabase } from './support/bare.js';
import { batches, bond, fund, range, START, tick, trade } from './support/book.js';
import { elapsedMs, median, quantile } from './support/measure.js';
import { agree, duration, measured } from './support/report.js';
import { serve } from './support/service.js';

const [PORTFOLIOS, BONDS] = [16, 1_000];
const [A_SECOND, WARM_UP_SECONDS, SECONDS] = [100, 5, 15];
const [BACKLOG, BACKLOG_BATCH] = [40_000, 2_000];
const nameOf = (count) => `fund-${count % PORTFOLIOS}`;

// The mock broker holds an empty fetch for its whole wait, where a real one answers as soon as a message comes.
const FETCH_WAIT_MS = 5;

// It also gives one produced batch to a fetch, where a real one gives all that wait, so lone messages would queue in it.
// Trades therefore leave in groups, and each is timed from when it was due.
const TRADES_A_SEND = 5;

/** Trade n is stored as `trade-n`, and is keyed by its portfolio, as an order management system would send it. */
function messageOf(count) {
  const event = trade(count, BONDS, START + 1, nameOf(count));
  return { key: nameOf(count), value: JSON.stringify(event) };
}

async function clientsOf(brokers) {
  const kafka = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const consumer = kafka.consumer({ groupId: 'bench', maxWaitTimeInMs: FETCH_WAIT_MS, sessionTimeout: 6_000 });
  const reports = [];
  await Promise.all([producer.connect(), consumer.connect()]);
  await consumer.subscribe({ topic: 'ballast.risk', fromBeginning: true });
  await consumer.run({
    eachMessage: async ({ message }) => void reports.push({ ...JSON.parse(message.value).data, at: performance.now() }),
  });
  return {
    reports,
    send: (messages) => producer.send({ topic: 'ballast.trades', messages }),
    close: () => Promise.all([producer.disconnect(), consumer.disconnect()]),
  };
}

/** The partitions that an instance holds, by the last that its consumer logged. One that has failed since holds none. */
function shareOf(service) {
  const last = service
    .logged()
    .match(/^.*"part":"consumer".*$/gm)
    ?.at(-1);
  return JSON.parse(last ?? '{}');
}

/** The mock broker may refuse a second member's first join, and takes a whole session over each rebalance. */
const settled = (services) =>
  eventually(() => {
    const shares = services.map(shareOf);
    agree('the instances with a share', shares.filter(({ partitions }) => partitions > 0).length, services.length);
    const held = shares.reduce((sum, { partitions }) => sum + partitions, 0);
    agree('the partitions held', held, shares[0].of);
  }, 180_000);

async function run(instanceCount, database) {
  const cluster = await mockCluster(1);
  const services = [];
  while (services.length < instanceCount) services.push(await serve(database, '--kafka', cluster.brokers.join()));
  const funds = range(PORTFOLIOS).flatMap((index) => fund(nameOf(index), range(BONDS)));
  const opening = [tick(0), ...range(BONDS).map(bond), ...funds, tick(1)];
  await services[0].load(opening);
  const { reports, send, close } = await clientsOf(cluster.brokers);
  const log = await bareDatabase(database);
  const published = (tradeCount) =>
    eventually(async () => {
      const rows = await log.rows(`SELECT id, position FROM ballast_events ORDER BY position DESC LIMIT 1`);
      agree('the events stored', Number(rows[0][1]), opening.length + tradeCount);
      agree(
        'the last report',
        reports.some(({ position }) => position === opening.length + tradeCount),
        true,
      );
    }, 180_000);
  await settled(services);
  await published(0);
  for (const service of services) await eventually(() => service.get('/health/ready'));

  const [start, steadyCount] = [performance.now(), A_SECOND * (WARM_UP_SECONDS + SECONDS)];
  const dueAt = (count) => start + (1_000 * count) / A_SECOND;
  for (const counts of batches(range(steadyCount), TRADES_A_SEND)) {
    await sleep(Math.max(0, dueAt(counts.at(-1)) - performance.now()));
    await send(counts.map(messageOf));
  }
  await published(steadyCount);
  await sleep(1_000);
  const positions = new Map(await log.rows('SELECT id, position FROM ballast_events'));
  const delays = range(A_SECOND * SECONDS, A_SECOND * WARM_UP_SECONDS).map((count) => {
    const stored = Number(positions.get(`trade-${count}`));
    return (
      reports.find(({ portfolio, position }) => portfolio === nameOf(count) && position >= stored).at - dueAt(count)
    );
  });

  const backlogMs = await elapsedMs(async () => {
    for (let sent = 0; sent < BACKLOG; sent += BACKLOG_BATCH)
      await send(range(BACKLOG_BATCH, steadyCount + sent).map(messageOf));
    await published(steadyCount + BACKLOG);
  });
  const { surplus } = await services.at(-1).risk(nameOf(0));
  await Promise.all([close(), log.close(), ...services.map((service) => service.stop())]);
  await cluster.remove();

  const instances = instanceCount === 1 ? 'one instance' : 'two instances';
  measured(
    `Kafka message to published risk, ${A_SECOND} trades a second over ${PORTFOLIOS} portfolios, ${instances}`,
    `median ${duration(median(delays))}, 99th percentile ${duration(quantile(delays, 0.99))}`,
  );
  measured(`A backlog of 40,000 messages, ${instances}`, `${Math.round((1_000 * BACKLOG) / backlogMs)} a second`);
  return surplus;
}

const postgres = await localPostgres();
try {
  const admin = await bareDatabase(postgres.url);
  await admin.rows('CREATE DATABASE shared');
  await admin.close();
  const alone = await run(1, postgres.url);
  agree('the surplus', await run(2, postgres.url.replace(/[^/]*$/, 'shared')), alone);
} finally {
  await postgres.remove();
}
