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
import { settledWithin } from '../operating/loop.js';
import type { Settings } from '../settings.js';
import type { Broker, Outgoing, Subscriber } from './broker.js';
import { Lag } from './kafkajs-lag.js';
import { kafkaConfig } from './kafkajs-setup.js';

const HEARTBEAT_MS = 1_000;
const SILENCE_MS = 10_000;
const REBALANCE_MS = 60_000;
const FETCH_WAIT_MS = 100;
const DISCONNECT_MS = 2_000;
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
  private subscriber: Subscriber | undefined;
  private inTouchUntil = 0;

  constructor(
    brokers: string[],
    private readonly settings: Settings,
  ) {
    this.kafka = new kafkajs.Kafka(kafkaConfig(brokers, settings, (...place) => this.subscriber?.lostPlace(...place)));
  }

  isInTouch(): boolean {
    return performance.now() < this.inTouchUntil;
  }

  async consume(subscriber: Subscriber, stopping: AbortSignal): Promise<void> {
    const topics = [...this.settings.variables.BALLAST_KAFKA_INPUT.keys()].sort();
    this.subscriber = subscriber;
    const { consumer, cluster } = this.consumerFor(topics, subscriber);
    const lag = new Lag(cluster, this.settings.variables.BALLAST_KAFKA_GROUP, subscriber);
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => lag.assign(payload.memberAssignment));
    let stop!: () => void;
    const ended = new Promise<Error | undefined>((resolve) => {
      stopping.addEventListener('abort', (stop = () => resolve(undefined)));
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error));
    });
    let inHand: Promise<void> | undefined;
    const eachBatch = (payload: EachBatchPayload) => (inHand = this.takeBatch(payload, subscriber, stopping));
    const start = async () => {
      await consumer.connect();
      await consumer.subscribe({ topics, fromBeginning: true });
      if (!stopping.aborted) await consumer.run({ autoCommit: false, eachBatchAutoResolve: false, eachBatch });
    };
    try {
      const failure = await Promise.race([ended, start().then(() => ended)]);
      if (failure) throw failure;
    } finally {
      this.inTouchUntil = 0;
      stopping.removeEventListener('abort', stop);
      lag.stop();
      await Promise.allSettled([inHand]);
      await settledWithin(DISCONNECT_MS, consumer.disconnect());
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
    await settledWithin(DISCONNECT_MS, producer?.disconnect());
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

  private consumerFor(topics: readonly string[], subscriber: Subscriber): { consumer: Consumer; cluster: Cluster } {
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
    return { consumer, cluster };
  }

  private async takeBatch(payload: EachBatchPayload, subscriber: Subscriber, stopping: AbortSignal): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    // kafkajs sends no heartbeat while a handler runs. One that fails means a rebalance, which this batch must not delay.
    const cancelled = new AbortController();
    const cancel = (reason: unknown) => cancelled.abort(reason);
    const beat = setInterval(() => void payload.heartbeat().catch(cancel), HEARTBEAT_MS);
    stopping.addEventListener('abort', cancel);
    try {
      for (let start = 0; start < messages.length && !stopping.aborted; start += MESSAGES_A_COMMIT) {
        cancelled.signal.throwIfAborted();
        const some = messages.slice(start, start + MESSAGES_A_COMMIT);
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
      }
    } catch (error) {
      if (!stopping.aborted) throw error;
    } finally {
      clearInterval(beat);
      stopping.removeEventListener('abort', cancel);
    }
  }
}
