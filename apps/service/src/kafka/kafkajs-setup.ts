import { createRequire } from 'node:module';
import kafkajs, { type KafkaConfig, type SASLOptions } from 'kafkajs';
import { logger } from '../operating/logger.js';
import type { Settings } from '../settings.js';
import type { Subscriber } from './broker.js';
import { DECOMPRESSORS } from './codecs.js';

const codecs = kafkajs.CompressionCodecs as Record<number, () => object>;
const builtInGzip = codecs[kafkajs.CompressionTypes.GZIP]!();
for (const [type, decompress] of Object.entries(DECOMPRESSORS)) {
  // Ballast publishes only with gzip, so the other codecs need no compressor.
  codecs[Number(type)] = () => ({ ...(Number(type) === 1 && builtInGzip), decompress });
}

interface RequestQueue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: RequestQueue) => void;
}

// kafkajs 2.2.4 re-arms a 1 ms timer on every idle connection. With no request pending there is nothing to check.
const queue = (
  createRequire(import.meta.url)('kafkajs/src/network/requestQueue/index.js') as { prototype: RequestQueue }
).prototype;
const schedule = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};

export function kafkaConfig(
  brokers: string[],
  { variables }: Settings,
  lostPlace: Subscriber['lostPlace'],
): KafkaConfig {
  const { BALLAST_KAFKA_CA_FILE: ca, BALLAST_KAFKA_CERT_FILE: cert, BALLAST_KAFKA_KEY_FILE: key } = variables;
  const {
    BALLAST_KAFKA_SASL: mechanism,
    BALLAST_KAFKA_USERNAME: username,
    BALLAST_KAFKA_PASSWORD: password,
  } = variables;
  return {
    clientId: 'ballast',
    brokers,
    ssl: (variables.BALLAST_KAFKA_TLS ?? Boolean(ca ?? cert)) && { ca, cert, key },
    ...(mechanism && { sasl: { mechanism, username, password } as SASLOptions }),
    connectionTimeout: 5_000,
    requestTimeout: 30_000,
    // Ballast restarts the client itself, without end. Few retries here make an outage show quickly.
    retry: { retries: 4, initialRetryTime: 200, maxRetryTime: 2_000 },
    logLevel: kafkajs.logLevel.WARN,
    // It logs each retry and rebalance as an error. Failures that matter reach Ballast, which reports them once.
    logCreator:
      () =>
      ({ log }) => {
        logger.debug({ part: 'kafkajs', cause: log.error as unknown }, log.message);
        // This line is the only sign that it gives of skipping messages.
        if (log.message.startsWith('Offset out of range, resetting'))
          lostPlace(log.topic as string, log.partition as number);
      },
  };
}
