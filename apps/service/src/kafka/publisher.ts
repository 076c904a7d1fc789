import type { Checkpoint, EventStore, InboxEntry } from '#event-store';
import { OWN_SOURCE } from '#portfolio';
import { messageView } from '../inbox/message-view.js';
import { restoredPosition } from '../journal/restored.js';
import { Loop } from '../operating/loop.js';
import type { Metrics } from '../operating/metrics.js';
import type { Order } from '../proposals/orders.js';
import type { Settings } from '../settings.js';
import type { Update, Updates } from '../updates/updates.js';
import type { Share } from '../watching/share.js';
import type { Broker, Outgoing } from './broker.js';

const READER = 'kafka';
// With no checkpoint, some orders may yet have gone out. Reading from the start finds the cancels that they are owed.
const START: Checkpoint = { position: 0, digest: '' };
const MESSAGES_A_CHECKPOINT = 500;
const MOST_REJECTED_BYTES = 128 * 2 ** 10;
const HEADERS = { 'content-type': 'application/cloudevents+json' };

/** Publishes from the log. A checkpoint moves only once the broker has the messages, so each is sent at least once. */
export class Publisher {
  readonly loop = new Loop('publisher', { everyMs: 1_000, restShare: 0.25 }, () => this.publish());
  private known: { generation: number; checkpoints: Map<string, Checkpoint> } | undefined;

  constructor(
    private readonly broker: Broker,
    private readonly store: EventStore,
    private readonly updates: Updates,
    private readonly share: Share,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
  ) {}

  async publish(): Promise<void> {
    await this.publishPortfolios();
    // No portfolio has an empty id, so this is one more piece of work to be shared out.
    if (this.share.owns('')) await this.publishRejections();
  }

  private async publishPortfolios(): Promise<void> {
    const { generation } = this.share;
    if (this.known?.generation !== generation) this.known = { generation, checkpoints: await this.stored() };
    const { checkpoints: known } = this.known;
    const [outgoing, reached]: [Update[], Map<string, Checkpoint>] = [[], new Map<string, Checkpoint>()];
    const flush = async () => {
      if (outgoing.length + reached.size === 0) return;
      const due = await this.withoutSentOrders(outgoing.splice(0));
      await this.send(due.map((update) => this.outgoingOf(update)));
      await this.store.writingTables(({ checkpoints }) => checkpoints.advance(READER, reached));
      for (const [portfolio, checkpoint] of reached) known.set(portfolio, checkpoint);
      reached.clear();
    };
    const news = this.updates.since(
      (portfolio) => this.share.owns(portfolio),
      (portfolio) => known.get(portfolio) ?? START,
    );
    const changed = new Set<string>();
    for await (const { portfolio, updates, checkpoint } of news) {
      for (const update of updates) outgoing.push(update);
      if (updates.length > 0) changed.add(portfolio);
      if (checkpoint && changed.has(portfolio)) reached.set(portfolio, checkpoint);
      if (outgoing.length >= MESSAGES_A_CHECKPOINT) await flush();
    }
    await flush();
  }

  /** It asks the database, since another instance may have taken a portfolio over while this one was cut off. */
  private async withoutSentOrders(updates: Update[]): Promise<Update[]> {
    if (!updates.some(({ stream }) => stream === 'order')) return updates;
    // Orders from before a restore belong to the database that it came from, which has sent them.
    const restored = await this.store.readingTables(restoredPosition);
    const checkpoints = await this.stored();
    return updates.filter(({ stream, event: { subject, position, data } }) => {
      if (stream !== 'order') return true;
      const sent = checkpoints.get(subject)?.position;
      // A log that is new to Kafka holds orders that were filled long ago.
      if (sent === undefined && (data as Order).unfilled === '0') return false;
      return position > Math.max(restored, sent ?? 0);
    });
  }

  private stored(): Promise<Map<string, Checkpoint>> {
    return this.store.readingTables(({ checkpoints }) => checkpoints.of(READER));
  }

  private async publishRejections(): Promise<void> {
    const entries = await this.store.readingTables(({ inbox }) => inbox.unannounced(MESSAGES_A_CHECKPOINT));
    if (entries.length === 0) return;
    await this.send(entries.map((entry) => this.rejectionOf(entry)));
    await this.store.appending((_log, _head, { inbox }) => inbox.markAnnounced(entries));
    this.loop.wake();
  }

  private outgoingOf({ stream, event }: Update): Outgoing {
    const name = ({ risk: 'RISK', proposal: 'PROPOSALS', order: 'ORDERS' } as const)[stream];
    const topic = this.settings.variables[`BALLAST_KAFKA_${name}_TOPIC`];
    return { topic, key: event.subject, value: JSON.stringify(event), headers: HEADERS };
  }

  private rejectionOf(entry: InboxEntry): Outgoing {
    const { id, since: time } = entry;
    const data = messageView(entry, MOST_REJECTED_BYTES);
    const event = {
      specversion: '1.0',
      id: `${id}-${time}`,
      source: OWN_SOURCE,
      type: 'message.rejected',
      subject: id,
      time,
      data,
    };
    return {
      topic: this.settings.variables.BALLAST_KAFKA_REJECTED_TOPIC,
      key: id,
      value: JSON.stringify(event),
      headers: HEADERS,
    };
  }

  private async send(messages: readonly Outgoing[]): Promise<void> {
    await this.broker.publish(messages);
    for (const { topic } of messages) this.metrics.published.inc({ topic });
  }
}
