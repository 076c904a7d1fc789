import { Injectable } from '@nestjs/common';
import { EventStore, MESSAGE_STATES } from '#event-store';
import { Journal } from '../journal/journal.js';
import { Loop } from '../operating/loop.js';
import { Metrics } from '../operating/metrics.js';
import { Settings } from '../settings.js';
import { Intake } from './intake.js';

const KEPT_MESSAGES = 100_000;

// With no new event, a sweep finds only messages whose wait is over, or that followed a dismissed one.
const LONGEST_REST_MS = 5_000;

/** Applies waiting messages once the log has what they wait for, by whatever path that came. */
@Injectable()
export class Sweeper {
  readonly loop = new Loop('inbox', { everyMs: 1_000, restShare: 2 }, (stopping) => this.sweep(stopping));
  private last = { position: -1, waiting: 0, at: -Infinity };

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
    private readonly intake: Intake,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
  ) {}

  private async sweep(stopping: AbortSignal): Promise<void> {
    const counts = await this.store.readingTables(({ inbox }) => inbox.counts());
    for (const state of MESSAGE_STATES) this.metrics.messages.set({ state }, counts[state]);
    if (counts.rejected + counts.dismissed > 1.1 * KEPT_MESSAGES) {
      await this.store.appending((_log, _head, { inbox }) => inbox.prune(KEPT_MESSAGES));
    }
    const now = {
      position: await this.journal.peek((_books, head) => head.position),
      waiting: counts.waiting,
      at: performance.now(),
    };
    const restMs = Math.min(LONGEST_REST_MS, 1_000 * this.settings.variables.BALLAST_WAIT_SECONDS);
    const isUnchanged = now.position === this.last.position && now.waiting === this.last.waiting;
    if (counts.waiting === 0 || (isUnchanged && now.at - this.last.at < restMs)) return;
    if ((await this.intake.sweep(stopping)) > 0) this.loop.wake();
    this.last = { ...now, at: performance.now() };
  }
}
