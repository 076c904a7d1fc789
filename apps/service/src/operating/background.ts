import { Injectable } from '@nestjs/common';
import { EventBus, ofType } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import { Intake, MessagesRejectedEvent } from '../inbox/intake.js';
import { Sweeper } from '../inbox/sweeper.js';
import { Journal } from '../journal/journal.js';
import { LogGrewEvent } from '../journal/log-grew.event.js';
import type { Broker } from '../kafka/broker.js';
import { Consumption } from '../kafka/consumption.js';
import { Publisher } from '../kafka/publisher.js';
import { Solving } from '../proposals/solving.js';
import { Settings } from '../settings.js';
import { Updates } from '../updates/updates.js';
import { AutoProposer } from '../watching/auto-proposer.js';
import { RiskWatcher } from '../watching/risk-watcher.js';
import { Share } from '../watching/share.js';
import { logger } from './logger.js';
import { Loop, settledWithin } from './loop.js';
import { Metrics } from './metrics.js';
import { Readiness } from './readiness.js';

// Other processes' writes ring no bell here, so the head is polled.
const FOLLOW_EVERY_MS = 100;

const [LAST_BATCH_MS, LAST_UPDATES_MS] = [12_000, 5_000];

/** The work that `serve` does unasked. Commands never start it, so they never propose or publish by themselves. */
@Injectable()
export class Background {
  private readonly loops: Loop[];
  private kafka: { broker: Broker; consumption: Consumption; publisher: Publisher } | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly store: EventStore,
    private readonly intake: Intake,
    private readonly updates: Updates,
    private readonly share: Share,
    private readonly solving: Solving,
    private readonly metrics: Metrics,
    private readonly readiness: Readiness,
    private readonly eventBus: EventBus,
    journal: Journal,
    watcher: RiskWatcher,
    sweeper: Sweeper,
    proposer: AutoProposer,
  ) {
    const follow = () => journal.read((_books, { position }) => metrics.position.set(position));
    const follower = new Loop('database', { everyMs: FOLLOW_EVERY_MS, restShare: 0 }, follow);
    this.loops = [follower, watcher.loop, sweeper.loop, proposer.loop];
    readiness.watch('risk', () => watcher.loop.failure);
    eventBus.pipe(ofType(LogGrewEvent)).subscribe(() => {
      for (const loop of [watcher.loop, sweeper.loop, this.kafka?.publisher.loop]) loop?.wake();
    });
  }

  async start(): Promise<void> {
    const brokers = this.settings.variables.BALLAST_KAFKA;
    if (brokers) await this.connect(brokers);
    for (const loop of this.loops) loop.start();
  }

  /** Takes nothing new, lets the batch in hand commit, and publishes what that led to. */
  async stop(): Promise<void> {
    this.readiness.watch('stopping', () => 'The service is stopping');
    const { kafka } = this;
    const isBrokerUp = kafka?.broker.isInTouch();
    const published = kafka?.publisher.loop.stop();
    await Promise.all([
      settledWithin(LAST_BATCH_MS, kafka?.consumption.stop()),
      this.solving.onModuleDestroy(),
      ...this.loops.map((loop) => loop.stop()),
    ]);
    // A broker that has gone silent must not hold up the stop. What is not published now is at the next start.
    const publishRest = () =>
      kafka?.publisher.publish().catch((error: unknown) => {
        logger.warn({ part: 'publisher', err: error }, 'The last updates are left for the next start');
      });
    if (isBrokerUp) await settledWithin(LAST_UPDATES_MS, published?.then(publishRest));
    await kafka?.broker.close();
  }

  private async connect(brokers: string[]): Promise<void> {
    const { settings, store, intake, updates, share, metrics, readiness } = this;
    const broker = new (await import('../kafka/kafkajs-broker.js')).KafkaJsBroker(brokers, settings);
    const consumption = new Consumption(broker, intake, share, metrics);
    const publisher = new Publisher(broker, store, updates, share, settings, metrics);
    this.kafka = { broker, consumption, publisher };
    this.eventBus.pipe(ofType(MessagesRejectedEvent)).subscribe(() => publisher.loop.wake());
    readiness.watch('consumer', () => (broker.isInTouch() ? undefined : 'Out of touch with the group'));
    readiness.watch('publisher', () => publisher.loop.failure);
    consumption.start();
    publisher.loop.start();
  }
}
