import type { RawMessage } from '#event-store';

export interface Outgoing {
  topic: string;
  key: string;
  value: string;
  headers: Record<string, string>;
}

export interface Subscriber {
  /** Resolves once the messages are durable. Their offsets are committed only then. It may give up once `cancelled` is raised. */
  take(messages: RawMessage[], cancelled: AbortSignal): Promise<void>;
  /** This member's partitions, by their index among all the partitions of the topics. */
  assigned(own: ReadonlySet<number>, count: number): void;
  lagging(topic: string, partition: number, messages: number): void;
  /** The broker no longer has the offset at which a partition was to be read. */
  lostPlace(topic: string, partition: number): void;
}

/** All that Ballast asks of a Kafka client. */
export interface Broker {
  /** Consumes as a member of the group until `stopping` is raised. It rejects if the consumer fails. */
  consume(subscriber: Subscriber, stopping: AbortSignal): Promise<void>;
  /** Whether the group's coordinator has answered lately. */
  isInTouch(): boolean;
  /** Resolves once every in-sync replica has the messages. Those with one topic and key keep their order. */
  publish(messages: readonly Outgoing[]): Promise<void>;
  close(): Promise<void>;
}
