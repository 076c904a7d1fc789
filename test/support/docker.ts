import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { eventually, freePort } from './scratch.js';

const [KAFKA_IMAGE, POSTGRES_IMAGE] = ['confluentinc/cp-kafka:7.9.0', 'postgres:17-alpine'];
const KAFKA_CLIENT_PORT = 9093;

export async function dockerAnswers() {
  const { BALLAST_TEST_DOCKER, DOCKER_HOST, XDG_RUNTIME_DIR = '/run' } = process.env;
  // Testcontainers is slow to load, so it is asked only where there is a sign of an engine.
  const signs = [
    '/var/run/docker.sock',
    join(XDG_RUNTIME_DIR, 'docker.sock'),
    ...['.docker/run/docker.sock', '.docker/desktop/docker.sock', '.testcontainers.properties'].map((name) =>
      join(homedir(), name),
    ),
  ];
  const isLikely = DOCKER_HOST || process.platform === 'win32' || signs.some((path) => existsSync(path));
  if (BALLAST_TEST_DOCKER === '0' || !isLikely) return false;
  const { getContainerRuntimeClient } = await import('testcontainers');
  return getContainerRuntimeClient().then(
    () => true,
    () => false,
  );
}

export async function kafkaContainer() {
  const { KafkaContainer } = await import('@testcontainers/kafka');
  const container = await new KafkaContainer(KAFKA_IMAGE)
    .withKraft()
    .withEnvironment({
      // As in the mock cluster, a topic appears by itself with four partitions.
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: 'true',
      KAFKA_NUM_PARTITIONS: '4',
      KAFKA_GROUP_MIN_SESSION_TIMEOUT_MS: '3000',
    })
    .start();
  return {
    brokers: [`${container.getHost()}:${container.getMappedPort(KAFKA_CLIENT_PORT)}`],
    remove: () => container.stop(),
  };
}

export async function postgresContainer() {
  const { PostgreSqlContainer } = await import('@testcontainers/postgresql');
  const { getContainerRuntimeClient } = await import('testcontainers');
  // Docker would give a restarted container another port, unless it is fixed.
  const port = { container: 5432, host: await freePort() };
  const container = await new PostgreSqlContainer(POSTGRES_IMAGE).withExposedPorts(port).start();
  const handle = (await getContainerRuntimeClient()).container.getById(container.getId());
  const url = container.getConnectionUri();
  return {
    url,
    async crash() {
      await handle.kill();
      await handle.wait();
    },
    async start() {
      await handle.start();
      await eventually(async () => {
        const client = new pg.Client(url);
        await client.connect();
        await client.end();
      });
    },
    remove: () => container.stop(),
  };
}
