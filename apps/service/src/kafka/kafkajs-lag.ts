import type { Cluster } from 'kafkajs';
import { messageOf } from '#basics';
import { logger } from '../operating/logger.js';
import type { Subscriber } from './broker.js';

const ASK_EVERY_MS = 2_000;

type Assignment = Record<string, number[]>;

/** A consumer that is held up fetches nothing, just when its lag matters. So the brokers are asked for it apart. */
export class Lag {
  private assignment: Assignment = {};
  private isAsking = false;
  private readonly timer = setInterval(() => void this.refresh(), ASK_EVERY_MS);

  constructor(
    private readonly cluster: Cluster,
    private readonly groupId: string,
    private readonly subscriber: Subscriber,
  ) {}

  assign(assignment: Assignment): void {
    this.assignment = assignment;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private async refresh(): Promise<void> {
    if (this.isAsking || Object.keys(this.assignment).length === 0) return;
    this.isAsking = true;
    try {
      await this.ask(this.assignment);
    } catch (error) {
      // The consumer meets the same failure, and reports it.
      logger.debug({ part: 'consumer' }, `The lag is unknown: ${messageOf(error)}`);
    }
    this.isAsking = false;
  }

  private async ask(assignment: Assignment): Promise<void> {
    const { cluster, groupId } = this;
    const topics = Object.entries(assignment).map(([topic, own]) => ({
      topic,
      // Its types ask for an offset, which is not sent.
      partitions: own.map((partition) => ({ partition, offset: '' })),
    }));
    const bounds = (fromBeginning: boolean) =>
      cluster.fetchTopicsOffset(topics.map((each) => ({ ...each, fromBeginning })));
    const coordinator = await cluster.findGroupCoordinator({ groupId });
    const { responses: committed } = await coordinator.offsetFetch({ groupId, topics });
    const [starts, ends] = await Promise.all([bounds(true), bounds(false)]);
    if (assignment !== this.assignment) return;
    for (const { topic, partitions } of ends) {
      for (const { partition, offset: end } of partitions) {
        const offsetIn = (list: typeof ends) =>
          Number(
            list.find((each) => each.topic === topic)?.partitions.find((each) => each.partition === partition)
              ?.offset ?? 0,
          );
        const next = Math.max(offsetIn(committed), offsetIn(starts));
        this.subscriber.lagging(topic, partition, Math.max(0, Number(end) - next));
      }
    }
  }
}
