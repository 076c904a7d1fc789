import { Refusal } from '#basics';
import type { Hold, Inbox, InboxEntry, Verdict } from '#event-store';
import type { Incoming } from '../events/incoming.js';
import { addAll } from '../events/submit-events.command.js';
import type { Batch } from '../journal/batch.js';
import type { Settings } from '../settings.js';
import { Claims, type Held, hold } from './holds.js';
import { asRefusal } from './read-message.js';

const CURABLE = new Set(['unknown-portfolio', 'unknown-instrument', 'unknown-trade', 'held-up']);
const MOST_FAULTS_KEPT = 10;

const HELD_UP = new Refusal(
  'conflict',
  'held-up',
  'It must follow an earlier message about the same thing, which is waiting.',
);

/** Whether a later event can cure it. */
function isCurable({ code, faults }: Refusal): boolean {
  // A correction names its publication. A withdrawal names only a date, and would void whatever came next for it.
  return CURABLE.has(code) || (code === 'unknown-publication' && faults[0]?.path === 'data.corrects');
}

/** A message to be tried. Its `entry` is what the inbox holds of it, if anything. */
export interface Arrival extends Pick<InboxEntry, 'id' | 'message'> {
  content: Incoming[] | Refusal;
  entry?: InboxEntry;
  retriedBy?: string;
}

function verdictOf({ code, message, faults }: Refusal): Verdict {
  return { code, reason: message, errors: faults.slice(0, MOST_FAULTS_KEPT) };
}

/** One pass over messages in their order of arrival, under the log's lock: each is applied, made to wait, or rejected. */
export class Sorting {
  readonly applied: Arrival[] = [];
  /** The entries that are new, or whose state or reason has changed. */
  readonly kept: (InboxEntry & { holds: readonly Hold[] })[] = [];
  private readonly claims = new Map<Arrival, Claims>();
  private held: Held = new Map();
  private lastSequence = 0;
  private waitingRoom = 0;

  constructor(
    private readonly arrivals: readonly Arrival[],
    private readonly settings: Settings,
  ) {}

  /** Reads what the decisions depend on, and gives the events to look up. */
  async prepare(inbox: Inbox): Promise<Incoming['identities']> {
    const events = (arrival: Arrival) => (arrival.content instanceof Refusal ? [] : arrival.content);
    for (const arrival of this.arrivals)
      this.claims.set(arrival, new Claims(events(arrival).map((each) => each.submission)));
    const subjects = [...this.claims.values()].flatMap((claims) => claims.subjects());
    this.lastSequence = await inbox.lastSequence();
    this.held = await inbox.holdsBefore(this.arrivals[0]?.entry?.sequence ?? this.lastSequence + 1, subjects);
    if (this.arrivals.some(({ entry }) => entry?.state !== 'waiting')) {
      this.waitingRoom = this.settings.variables.BALLAST_MOST_WAITING - (await inbox.counts()).waiting;
    }
    return this.arrivals.flatMap(events).flatMap(({ identities }) => identities);
  }

  decide(batch: Batch): void {
    for (const arrival of this.arrivals) {
      const refusal = this.tryToApply(arrival, batch);
      if (refusal) this.keep(arrival, refusal, batch);
      else this.applied.push(arrival);
    }
  }

  async persist(inbox: Inbox): Promise<void> {
    await inbox.remove(this.applied.flatMap(({ entry }) => entry ?? []));
    await inbox.save(this.kept);
  }

  private tryToApply(arrival: Arrival, batch: Batch): Refusal | undefined {
    const { content, message, retriedBy } = arrival;
    if (content instanceof Refusal) return content;
    const isRepeat = content.every(({ submission }) => batch.recorded(submission));
    const claims = this.claims.get(arrival)!;
    if (!isRepeat && claims.isHeldUp(this.held, batch.ledger)) return HELD_UP;
    const actor = `kafka:${message.origin.topic}${retriedBy === undefined ? '' : `, retried by ${retriedBy}`}`;
    try {
      addAll(batch, content, (incoming) => batch.add(incoming.resolve(batch), actor), false);
      return undefined;
    } catch (error) {
      const refusal = asRefusal(error);
      // A rebooking can find its trade still standing, with the cancel that came first yet to be swept in.
      return refusal.code === 'trade-exists' && claims.sharesTrade(this.held) ? HELD_UP : refusal;
    }
  }

  private keep(arrival: Arrival, refusal: Refusal, { ledger, now }: Batch): void {
    const { id, message, entry, retriedBy } = arrival;
    const waitingSince = entry?.state === 'waiting' ? entry.since : undefined;
    const mayWait = isCurable(refusal);
    const verdict = mayWait ? this.bounded(verdictOf(refusal), waitingSince, now) : verdictOf(refusal);
    const state = mayWait && verdict.code === refusal.code ? 'waiting' : 'rejected';
    const holds = state === 'waiting' ? this.claims.get(arrival)!.whileWaiting(ledger) : [];
    hold(this.held, holds);
    if (entry?.state === state && entry.verdict.code === verdict.code && retriedBy === undefined) return;

    const since = state === 'waiting' ? (waitingSince ?? now) : now;
    const [sequence, receivedAt] = entry ? [entry.sequence, entry.receivedAt] : [++this.lastSequence, now];
    this.kept.push({ sequence, id, state, receivedAt, since, verdict, message, holds });
  }

  private bounded(verdict: Verdict, waitingSince: string | undefined, now: string): Verdict {
    const { BALLAST_WAIT_SECONDS: seconds, BALLAST_MOST_WAITING: most } = this.settings.variables;
    if (waitingSince === undefined) {
      if (this.waitingRoom-- > 0) return verdict;
      return { ...verdict, code: 'waiting-full', reason: `${most} messages are already waiting. ${verdict.reason}` };
    }
    if (Date.parse(now) - Date.parse(waitingSince) < seconds * 1_000) return verdict;
    return { ...verdict, code: 'wait-expired', reason: `It waited ${seconds} seconds in vain. ${verdict.reason}` };
  }
}
