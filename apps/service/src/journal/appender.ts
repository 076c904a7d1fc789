import { Injectable } from '@nestjs/common';
import { Refusal } from '#basics';
import { type EventRow, EventStore, type Tables } from '#event-store';
import { Batch } from './batch.js';
import { Bursts } from './bursts.js';
import { Journal } from './journal.js';
import { Metrics } from '../operating/metrics.js';

const MOST_WAITING_WRITES = 10_000;
const MOST_GROUP_EVENTS = 20_000;

// After this long, other processes may have written much. That is read before the lock is taken, not under it.
const FRESH_FOR_MS = 1_000;

export interface Write<T> {
  /** The events that it may add, to be looked up as possible duplicates. */
  identities: readonly Pick<EventRow, 'source' | 'id'>[];
  /** It runs under the lock and must not await. If it throws, none of its events is stored. */
  decide(batch: Batch): T;
  /** A write that keeps state beside the log reads it here, under the lock, and may name more events to look up. */
  prepare?(tables: Tables): Promise<Write<T>['identities']>;
  /** It saves that state here, in the transaction that stores its events. */
  persist?(tables: Tables): Promise<void>;
}

interface Waiting {
  write: Write<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** The only writer of the log. Writes that arrive while one commits share the next commit. */
@Injectable()
export class Appender {
  private readonly waiting: Waiting[] = [];
  private draining: Promise<void> | undefined;
  private lastCommitAt = -Infinity;

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
    private readonly bursts: Bursts,
    private readonly metrics: Metrics,
  ) {}

  /** Resolves once the write's events are durable. */
  append<T>(write: Write<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.waiting.length >= MOST_WAITING_WRITES) {
        throw new Refusal('unavailable', 'busy', 'Too many writes are waiting. Nothing was stored: try again shortly.');
      }
      this.waiting.push({ write, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async idle(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    // SQLite commits without yielding, so requests that have already arrived are first let in to join the group.
    do {
      await new Promise(setImmediate);
      const group = this.nextGroup();
      await this.commit(group).catch((error: unknown) => group.forEach((waiting) => waiting.reject(error)));
    } while (this.waiting.length > 0);
    this.draining = undefined;
  }

  /** A write with state of its own commits alone, since it must see what the last one saved. */
  private nextGroup(): Waiting[] {
    let events = 0;
    const firstLeft = this.waiting.findIndex(
      ({ write }) => (events += write.prepare ? Infinity : write.identities.length) > MOST_GROUP_EVENTS,
    );
    return this.waiting.splice(0, firstLeft < 0 ? Infinity : Math.max(1, firstLeft));
  }

  private async commit(group: readonly Waiting[]): Promise<void> {
    if (performance.now() - this.lastCommitAt > FRESH_FOR_MS) await this.journal.read(() => undefined);
    const { events, answers } = await this.store.appending(async (log, head, tables) => {
      const first = group[0]!.write;
      const identities = (await first.prepare?.(tables)) ?? group.flatMap(({ write }) => write.identities);
      const earlier = await log.withIdentities(identities);
      const { ledger } = await this.journal.atLockedHead(log, head);
      const batch = new Batch(ledger, head, earlier, new Date().toISOString());
      const answers = group.map((waiting) => this.decideOne(waiting, batch));
      batch.release();
      await log.append(
        head,
        batch.events.map(({ row }) => row),
      );
      await first.persist?.(tables);
      return { events: batch.events, answers };
    });
    this.journal.accept(events);
    this.bursts.noteCommit(events.length);
    this.count(events);
    this.lastCommitAt = performance.now();
    // Even a refusal waits for the commit, since it may rest on another write of the same group.
    for (const answer of answers) answer();
  }

  private count(events: Batch['events']): void {
    const counts = new Map<string, number>();
    for (const { fact } of events) counts.set(fact.type, (counts.get(fact.type) ?? 0) + 1);
    for (const [type, count] of counts) this.metrics.events.inc({ type }, count);
  }

  private decideOne(waiting: Waiting, batch: Batch): () => void {
    try {
      const result = batch.atomically(() => waiting.write.decide(batch));
      return () => waiting.resolve(result);
    } catch (error) {
      if (waiting.write.persist) {
        batch.release();
        throw error;
      }
      return () => waiting.reject(error);
    }
  }
}
