import { EventsHandler, type IEventHandler } from '@nestjs/cqrs';
import { messageOf } from '#basics';
import { EventStore } from '#event-store';
import { LEDGER_FORM } from '#portfolio';
import { logger } from '../operating/logger.js';
import { Settings } from '../settings.js';
import { Bursts } from './bursts.js';
import { Journal } from './journal.js';
import { LogGrewEvent } from './log-grew.event.js';

// A snapshot takes time in proportion to the log, so they thin out as it grows, and cost each event a constant.
const GROWTH_BETWEEN_SNAPSHOTS = 0.2;

const LONGEST_DELAY_MS = 60_000;

@EventsHandler(LogGrewEvent)
export class Snapshotter implements IEventHandler<LogGrewEvent> {
  private lastPosition = 0;
  private readonly stopping = new AbortController();
  private saving: Promise<void> | undefined;

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
    private readonly bursts: Bursts,
    private readonly settings: Settings,
  ) {}

  handle({ position, isOwnWrite }: LogGrewEvent): void {
    // A process that only reads leaves the database untouched.
    if (!isOwnWrite || !this.isDue(position)) return;
    this.saving ??= this.save(position).finally(() => (this.saving = undefined));
  }

  async finish(): Promise<void> {
    this.stopping.abort();
    await this.saving;
  }

  private isDue(position: number): boolean {
    const spacing = Math.max(
      this.settings.variables.BALLAST_SNAPSHOT_EVENTS,
      GROWTH_BETWEEN_SNAPSHOTS * this.lastPosition,
    );
    return position >= this.lastPosition + spacing;
  }

  private async save(position: number): Promise<void> {
    const snapshots = this.store.snapshots(LEDGER_FORM);
    try {
      this.lastPosition = (await snapshots.positions())[0] ?? 0;
      if (!this.isDue(position)) return;
      this.lastPosition = position;
      await this.bursts.waitForLull(LONGEST_DELAY_MS, this.stopping.signal);
      await this.journal.read(({ ledger }, head) => {
        this.lastPosition = head.position;
        return snapshots.save({ ...head, state: ledger });
      });
    } catch (error) {
      logger.warn({ part: 'snapshots' }, `No snapshot was saved, which only slows the next start: ${messageOf(error)}`);
    }
  }
}
