import { messageOf, Refusal } from '#basics';
import type { RawMessage } from '#event-store';
import type { Intake } from '../inbox/intake.js';
import { logger } from '../operating/logger.js';
import { pause, retryDelayMs } from '../operating/loop.js';
import type { Metrics } from '../operating/metrics.js';
import type { Share } from '../watching/share.js';
import type { Broker, Subscriber } from './broker.js';

/** Keeps a consumer running whatever happens, and says why each time that it has to start again. */
export class Consumption implements Subscriber {
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;
  private failures = 0;

  constructor(
    private readonly broker: Broker,
    private readonly intake: Intake,
    private readonly share: Share,
    private readonly metrics: Metrics,
  ) {}

  start(): void {
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** While the database is away this does not return, so nothing more is fetched and memory stays as it is. */
  async take(messages: RawMessage[], cancelled: AbortSignal): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        await this.intake.take(messages);
        this.failures = 0;
        return;
      } catch (error) {
        if (!(error instanceof Refusal) || error.kind !== 'unavailable') throw error;
        if (attempt === 1) logger.error({ part: 'consumer' }, `Consumption is paused. ${error.message}`);
      }
      await pause(retryDelayMs(attempt), cancelled);
      cancelled.throwIfAborted();
    }
  }

  assigned(own: ReadonlySet<number>, count: number): void {
    this.metrics.lag.reset();
    this.share.assign(own, count);
    logger.info({ part: 'consumer', partitions: own.size, of: count }, 'Joined the consumer group');
  }

  lagging(topic: string, partition: number, messages: number): void {
    this.metrics.lag.set({ topic, partition }, messages);
  }

  lostPlace(topic: string, partition: number): void {
    this.metrics.rejections.inc({ code: 'offset-out-of-range' });
    logger.error(
      { part: 'consumer', topic, partition },
      'The broker no longer has the next message, so events may be lost. Reading goes on from the oldest that it has. ' +
        'Have the sources send the period again.',
    );
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      try {
        await this.broker.consume(this, signal);
      } catch (error) {
        this.metrics.restarts.inc();
        logger.error({ part: 'consumer' }, `The consumer failed, and will start again: ${messageOf(error)}`);
        await pause(retryDelayMs(++this.failures), signal);
      }
    }
  }
}
