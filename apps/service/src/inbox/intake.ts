import { Injectable } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import { Refusal, shown } from '#basics';
import type { Inbox, InboxEntry, RawMessage } from '#event-store';
import { Appender } from '../journal/appender.js';
import { logger } from '../operating/logger.js';
import { Metrics } from '../operating/metrics.js';
import { Settings } from '../settings.js';
import { idOfMessage, readMessage } from './read-message.js';
import { type Arrival, Sorting } from './sorting.js';

const SWEEP_PAGE_MESSAGES = 2_000;
const MOST_LOGGED_A_PASS = 20;

export class MessagesRejectedEvent {
  constructor(readonly count: number) {}
}

export async function entryIn(inbox: Inbox, id: string): Promise<InboxEntry> {
  const entry = /^M-[0-9a-f]+$/.test(id) ? await inbox.find(id) : undefined;
  if (entry) return entry;
  throw new Refusal(
    'not-found',
    'unknown-message',
    `There is no message ${shown(id)}. It may have been applied since.`,
  );
}

/** Turns a broker's messages into events. Each ends, in one transaction, in the log or in the inbox. */
@Injectable()
export class Intake {
  constructor(
    private readonly appender: Appender,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
    private readonly eventBus: EventBus,
  ) {}

  /** Resolves once every message is durable. Taking the same messages again changes nothing. */
  async take(messages: readonly RawMessage[]): Promise<void> {
    const arrivals = messages.map((message) => ({
      id: idOfMessage(message),
      message,
      content: readMessage(message, this.settings),
    }));
    await this.sort(async (inbox) => {
      const known = await inbox.knownIds(arrivals.map(({ id }) => id));
      return arrivals.filter(({ id }) => !known.has(id));
    });
  }

  /** Tries every waiting message once, in order, and says how many stopped waiting. */
  async sweep(stopping: AbortSignal): Promise<number> {
    let [after, released] = [0, 0];
    for (let before = -1; after > before && !stopping.aborted;) {
      before = after;
      const { applied, kept } = await this.sort(async (inbox) => {
        const entries = await inbox.page(['waiting'], after, SWEEP_PAGE_MESSAGES);
        after = entries.at(-1)?.sequence ?? after;
        return entries.map((entry) => this.arrivalOf(entry));
      });
      released += applied.length + kept.filter(({ state }) => state !== 'waiting').length;
    }
    return released;
  }

  /** Tries one message again. It gives its entry, or nothing if it was applied. */
  async retry(id: string, retriedBy: string): Promise<InboxEntry | undefined> {
    const { kept } = await this.sort(async (inbox) => [{ ...this.arrivalOf(await entryIn(inbox, id)), retriedBy }]);
    return kept[0];
  }

  private arrivalOf(entry: InboxEntry): Arrival {
    return { id: entry.id, message: entry.message, content: readMessage(entry.message, this.settings), entry };
  }

  private async sort(choose: (inbox: Inbox) => Promise<Arrival[]>): Promise<Sorting> {
    let sorting!: Sorting;
    await this.appender.append({
      identities: [],
      prepare: async ({ inbox }) => (sorting = new Sorting(await choose(inbox), this.settings)).prepare(inbox),
      decide: (batch) => sorting.decide(batch),
      persist: ({ inbox }) => sorting.persist(inbox),
    });
    const rejected = sorting.kept.filter(({ state }) => state === 'rejected');
    rejected.forEach(({ id, verdict: { code, reason }, message: { origin } }, index) => {
      this.metrics.rejections.inc({ code });
      if (index < MOST_LOGGED_A_PASS) logger.warn({ part: 'inbox', message: id, origin, code }, `Rejected: ${reason}`);
    });
    if (rejected.length > 0) this.eventBus.publish(new MessagesRejectedEvent(rejected.length));
    return sorting;
  }
}
