import kafkajs, {
  type Cluster,
  type Consumer,
  type EachBatchPayload,
  type Kafka,
  type KafkaMessage,
  type Producer,
} from 'kafkajs';
import { getOrAdd } from '#basics';
import type { RawMessage } from '#event-store';
import type { Settings } from '../settings.js';
import type { Broker, Outgoing, Subscriber } from './broker.js';
import { kafkaConfig } from './kafkajs-setup.js';

const HEARTBEAT_MS = 1_000;
const SILENCE_MS = 10_000;
const REBALANCE_MS = 60_000;
const FETCH_WAIT_MS = 100;
const MESSAGES_A_COMMIT = 2_000;

// Well under a broker's default limit of 1 MB for a batch.
const MOST_SEND_CHARACTERS = 400_000;

function rawMessage(topic: string, partition: number, { offset, key, value, headers = {} }: KafkaMessage): RawMessage {
  const encoded = Object.entries(headers).map(([name, header]) => [
    name,
    Buffer.from([header].flat().at(-1) ?? '').toString('base64'),
  ]);
  return {
    origin: { topic, partition, offset },
    key: key?.toString('base64') ?? null,
    headers: Object.fromEntries(encoded) as RawMessage['headers'],
    value: value?.toString('base64') ?? null,
  };
}

export class KafkaJsBroker implements Broker {
  private readonly kafka: Kafka;
  private producer: Producer | undefined;
  private inTouchUntil = 0;

  constructor(
    brokers: string[],
    private readonly settings: Settings,
  ) {
    this.kafka = new kafkajs.Kafka(kafkaConfig(brokers, settings));
  }

  isInTouch(): boolean {
    return performance.now() < this.inTouchUntil;
  }

  async consume(subscriber: Subscriber, stopping: AbortSignal): Promise<void> {
    const topics = [...this.settings.variables.BALLAST_KAFKA_INPUT.keys()].sort();
    const consumer = this.consumerFor(topics, subscriber);
    let stop!: () => void;
    const ended = new Promise<Error | undefined>((resolve) => {
      stopping.addEventListener('abort', (stop = () => resolve(undefined)));
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error));
    });
    try {
      await consumer.connect();
      await consumer.subscribe({ topics, fromBeginning: true });
      const eachBatch = (payload: EachBatchPayload) => this.takeBatch(payload, subscriber, stopping);
      const started = consumer.run({ autoCommit: false, eachBatchAutoResolve: false, eachBatch });
      const failure = await Promise.race([ended, started.then(() => ended)]);
      if (failure) throw failure;
    } finally {
      this.inTouchUntil = 0;
      stopping.removeEventListener('abort', stop);
      await Promise.allSettled([consumer.disconnect()]);
    }
  }

  async publish(messages: readonly Outgoing[]): Promise<void> {
    try {
      for (let start = 0, end = 0; start < messages.length; start = end) {
        let size = messages[end++]!.value.length;
        while (end < messages.length && (size += messages[end]!.value.length) < MOST_SEND_CHARACTERS) end++;
        await this.send(messages.slice(start, end));
      }
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = undefined;
    await Promise.allSettled([producer?.disconnect()]);
  }

  private async send(messages: readonly Outgoing[]): Promise<void> {
    if (!this.producer) {
      this.producer = this.kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
      await this.producer.connect();
    }
    const byTopic = new Map<string, Outgoing[]>();
    for (const message of messages) getOrAdd(byTopic, message.topic, () => []).push(message);
    const topicMessages = [...byTopic].map(([topic, own]) => ({ topic, messages: own }));
    await this.producer.sendBatch({ acks: -1, compression: kafkajs.CompressionTypes.GZIP, topicMessages });
  }

  private consumerFor(topics: readonly string[], subscriber: Subscriber): Consumer {
    const { BALLAST_KAFKA_GROUP: groupId, BALLAST_KAFKA_SESSION_SECONDS: sessionSeconds } = this.settings.variables;
    let cluster!: Cluster;
    const consumer = this.kafka.consumer({
      groupId,
      sessionTimeout: 1_000 * sessionSeconds,
      rebalanceTimeout: REBALANCE_MS,
      heartbeatInterval: HEARTBEAT_MS,
      maxWaitTimeInMs: FETCH_WAIT_MS,
      retry: { retries: 4, restartOnFailure: () => Promise.resolve(false) },
      // The assigner is the one place where kafkajs hands out its metadata.
      partitionAssigners: [
        (context) => kafkajs.PartitionAssigners.roundRobin({ ...context, cluster: (cluster = context.cluster) }),
      ],
    });
    const trustFor = (ms: number) => () => void (this.inTouchUntil = performance.now() + ms);
    consumer.on(consumer.events.HEARTBEAT, trustFor(SILENCE_MS));
    consumer.on(consumer.events.REBALANCING, trustFor(REBALANCE_MS));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload: { memberAssignment } }) => {
      const own = new Set<number>();
      let count = 0;
      for (const topic of topics) {
        for (const partition of memberAssignment[topic] ?? []) own.add(count + partition);
        count += cluster.findTopicPartitionMetadata(topic).length;
      }
      trustFor(SILENCE_MS)();
      subscriber.assigned(own, count);
    });
    return consumer;
  }

  private async takeBatch(payload: EachBatchPayload, subscriber: Subscriber, stopping: AbortSignal): Promise<void> {
    const { topic, partition, messages, highWatermark } = payload.batch;
    const lagBefore = (offset: bigint) =>
      subscriber.lagging(topic, partition, Math.max(0, Number(BigInt(highWatermark) - offset)));
    // kafkajs sends no heartbeat while a handler runs. One that fails means a rebalance, which this batch must not delay.
    const cancelled = new AbortController();
    const cancel = (reason: unknown) => cancelled.abort(reason);
    const beat = setInterval(() => void payload.heartbeat().catch(cancel), HEARTBEAT_MS);
    stopping.addEventListener('abort', cancel);
    try {
      for (let start = 0; start < messages.length && !stopping.aborted; start += MESSAGES_A_COMMIT) {
        cancelled.signal.throwIfAborted();
        const some = messages.slice(start, start + MESSAGES_A_COMMIT);
        lagBefore(BigInt(some[0]!.offset));
        await subscriber.take(
          some.map((message) => rawMessage(topic, partition, message)),
          cancelled.signal,
        );

        const last = some.at(-1)!.offset;
        payload.resolveOffset(last);
        const next = BigInt(some.at(-1) === messages.at(-1) ? payload.batch.lastOffset() : last) + 1n;
        await payload.commitOffsetsIfNecessary({
          topics: [{ topic, partitions: [{ partition, offset: String(next) }] }],
        });
        lagBefore(next);
      }
    } catch (error) {
      if (!stopping.aborted) throw error;
    } finally {
      clearInterval(beat);
      stopping.removeEventListener('abort', cancel);
    }
  }
}
