import { ballastJson, identified, services } from './ballast.js';
import { sql } from './databases.js';
import { dockerAnswers, kafkaContainer, postgresContainer } from './docker.js';
import { kafkaClient } from './kafka-client.js';
import { hasKcat, mockCluster } from './kcat.js';
import { hasPostgres, localPostgres } from './postgres.js';
import { eventually } from './scratch.js';
import { describeNeeding } from './needing.js';

const hasDocker = await dockerAnswers();
const START_MS = 600_000;

export const describeWithKafka = describeNeeding(
  hasDocker || (hasKcat && hasPostgres),
  'a Docker engine, or kcat and Postgres',
);
export const describeWithKcat = describeNeeding(hasKcat && (hasDocker || hasPostgres), 'kcat and Postgres');
export const describeWithMock = hasDocker ? describe.skip : describe;

/** A series of a service's metrics, summed over those whose name and labels begin with the given text. */
export async function metric(service, start) {
  const lines = (await service.get('/metrics')).split('\n').filter((line) => line.startsWith(start));
  return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

export const readiness = async (service) => (await service.call('GET', '/health/ready')).status;
export const untilReady = (service) => eventually(async () => expect(await readiness(service)).toBe(200));

/** One Kafka and one Postgres for the enclosing `describe`: containers where Docker answers, else local processes. */
export function kafkaAndPostgres() {
  const serve = services();
  const rig = { site };
  let count = 0;
  beforeAll(async () => {
    rig.kafka = await (hasDocker ? kafkaContainer() : mockCluster());
    rig.postgres = await (hasDocker ? postgresContainer() : localPostgres());
    rig.client = await kafkaClient(rig.kafka.brokers);
  }, START_MS);
  afterAll(async () => {
    await rig.client?.close();
    await Promise.all([rig.kafka?.remove(), rig.postgres?.remove()]);
  });

  /** A deployment with a database, a group and topics of its own. The first has the default names. */
  async function site(settings = {}) {
    const { client, kafka, postgres } = rig;
    const name = ++count === 1 ? 'ballast' : `ballast${count}`;
    const topic = (suffix) => `${name}.${suffix}`;
    const outputs = ['risk', 'proposals', 'orders', 'rejected'];
    const names = {
      BALLAST_KAFKA_GROUP: name,
      BALLAST_KAFKA_INPUT: `${topic('trades')},${topic('market')}`,
      ...Object.fromEntries(outputs.map((suffix) => [`BALLAST_KAFKA_${suffix.toUpperCase()}_TOPIC`, topic(suffix)])),
    };
    const env = { ...(count > 1 && names), BALLAST_KAFKA_SESSION_SECONDS: '4', ...settings };
    await sql(postgres.url, `CREATE DATABASE ${name}`);
    const database = postgres.url.replace(/[^/]*$/, name);
    for (const suffix of ['trades', 'market', ...outputs]) await client.partitionsOf(topic(suffix));
    const progress = (suffix, group = name) => client.progress(group, topic(suffix));
    return {
      database,
      topic,
      progress,
      start: (more = {}, brokers = kafka.brokers) =>
        serve(more.BALLAST_DB ?? database, { args: ['--kafka', brokers.join()], env: { ...env, ...more } }),
      command: (...args) => ballastJson(args, { env: { ...env, BALLAST_DB: database } }),
      /** Sends events in order, on one partition. */
      send: (suffix, ...events) =>
        client.send(
          topic(suffix),
          identified(...events).map((value) => ({ partition: 0, value })),
        ),
      sendMessages: (suffix, messages, codec) => client.send(topic(suffix), messages, codec),
      published: async (suffix, subject) =>
        (await client.read(topic(suffix)))
          .map(({ key, value }) => ({ ...JSON.parse(value), key: String(key) }))
          .filter(({ key }) => subject === undefined || key === subject),
      /** Waits until the group has committed everything that was sent. */
      consumed: (group = name, waitMs) =>
        eventually(async () => {
          for (const suffix of ['trades', 'market']) {
            const { committed, sent } = await progress(suffix, group);
            if (committed !== sent) throw new Error(`${committed} of ${sent} are committed on ${topic(suffix)}`);
          }
        }, waitMs),
    };
  }
  return rig;
}

export const untilNoneWaits = (service) =>
  eventually(async () => expect((await service.get('/v1/messages?state=waiting&limit=3')).messages).toEqual([]));

/** Mulberry32. It gives whole numbers below a bound. */
export function seeded(seed) {
  return (bound) => {
    let t = (seed = (seed + 0x6d2b79f5) | 0);
    t = Math.imul(t ^ (t >>> 15), t | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) % bound;
  };
}
