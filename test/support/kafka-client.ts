import kafkajs from 'kafkajs';
import snappy from 'snappyjs';
import '../../apps/service/src/kafka/kafkajs-setup.js';
import { eventually } from './scratch.js';

const CODEC_NAMES = { 1: 'gzip', 2: 'snappy', 3: 'lz4', 4: 'zstd' };

/** Snappy as snappy-java's SnappyOutputStream writes it: a mark, two versions, then sized blocks of 32 KiB. */
function framedSnappy({ buffer }) {
  const parts = [Buffer.from('82534e41505059000000000100000001', 'hex')];
  for (let at = 0; at < buffer.length; at += 32_768) {
    const [size, block] = [Buffer.alloc(4), snappy.compress(buffer.subarray(at, at + 32_768))];
    size.writeUInt32BE(block.length);
    parts.push(size, block);
  }
  return Buffer.concat(parts);
}

// kafkajs picks a codec by the bits in a stored batch's header, so this shows how the broker holds it.
const codecsMet = new Set();
for (const [type, name] of Object.entries(CODEC_NAMES)) {
  const codec = kafkajs.CompressionCodecs[type]();
  kafkajs.CompressionCodecs[type] = () => ({
    compress: name === 'snappy' ? framedSnappy : codec.compress,
    decompress: (bytes) => (codecsMet.add(name), codec.decompress(bytes)),
  });
}

const bytesOf = (value) =>
  value === null || typeof value === 'string' || Buffer.isBuffer(value) ? value : JSON.stringify(value);

/** The tests' own way into a cluster. It reads with no consumer group, which would take seconds to form. */
export async function kafkaClient(brokers) {
  const kafka = new kafkajs.Kafka({ brokers, logLevel: kafkajs.logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  let cluster;
  kafka.consumer({ groupId: 'unused', partitionAssigners: [(context) => ((cluster = context.cluster), {})] });
  await Promise.all([producer.connect(), cluster.connect()]);

  async function partitionsOf(topic) {
    await eventually(() => cluster.addTargetTopic(topic));
    return cluster.findTopicPartitionMetadata(topic);
  }

  async function readPartition(topic, { partitionId: partition, leader }) {
    const broker = await cluster.findBroker({ nodeId: leader });
    const messages = [];
    for (;;) {
      const partitions = [{ partition, fetchOffset: String(messages.length), maxBytes: 2 ** 20 }];
      const { responses } = await broker.fetch({ maxWaitTime: 0, topics: [{ topic, partitions }] });
      const [found] = responses[0].partitions;
      for (const { offset, key, value, headers } of found.messages) {
        if (Number(offset) === messages.length) messages.push({ partition, offset, key, value, headers });
      }
      if (messages.length >= Number(found.highWatermark)) return messages;
    }
  }

  async function read(topic) {
    return (await Promise.all((await partitionsOf(topic)).map((each) => readPartition(topic, each)))).flat();
  }

  return {
    partitionsOf,
    read,
    /** Each message is `{value, key?, partition?, headers?}`. An object as a value goes as JSON. */
    send: (topic, messages, codec = 'GZIP') =>
      producer.send({
        topic,
        compression: kafkajs.CompressionTypes[codec],
        messages: messages.map((message) => ({ ...message, value: bytesOf(message.value) })),
      }),
    async codecsOf(topic) {
      codecsMet.clear();
      await read(topic);
      return [...codecsMet];
    },
    /** How many messages of a topic the group has committed, and how many there are. */
    async progress(groupId, topic) {
      const partitions = (await partitionsOf(topic)).map(({ partitionId }) => ({ partition: partitionId }));
      const [ends] = await cluster.fetchTopicsOffset([{ topic, partitions, fromBeginning: false }]);
      const coordinator = await cluster.findGroupCoordinator({ groupId });
      const { responses } = await coordinator.offsetFetch({ groupId, topics: [{ topic, partitions }] });
      const sum = (list) => list.partitions.reduce((total, { offset }) => total + Math.max(0, Number(offset)), 0);
      return { committed: sum(responses[0]), sent: sum(ends) };
    },
    close: () => Promise.allSettled([producer.disconnect(), cluster.disconnect()]),
  };
}
