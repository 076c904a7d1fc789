import { Injectable } from '@nestjs/common';
import { Refusal } from '#basics';
import { EventStore, type Head } from '#event-store';
import { boundedQueue } from '#threads';
import { Books } from '#risk';
import { foldTo, startingPoint } from './fold.js';
import { Journal } from './journal.js';
import type { Knowledge } from './moment.js';

// Each is a whole ledger, so few are kept.
const MOST_KEPT = 2;

/** The state at any position in the log. */
@Injectable()
export class History {
  private kept: { books: Books; head: Head }[] = [];
  private readonly inTurn = boundedQueue('reads of the past', 64);

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
  ) {}

  /** `look` must not await. */
  async read<T>(knowledge: Knowledge, look: (books: Books, head: Head) => T): Promise<T> {
    if (knowledge.position === undefined && knowledge.knownAt === undefined) return this.journal.read(look);
    const { books, head } = await this.frozen(knowledge);
    try {
      return look(books, head);
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind !== 'not-found') throw error;
      throw new Refusal(error.kind, error.code, `As known at position ${head.position}: ${error.message}`);
    }
  }

  /** The time at which so much was known, which is when a feed is judged to have stopped. */
  async instantOf({ position, knownAt }: Knowledge): Promise<string> {
    const now = new Date().toISOString();
    if (position === undefined) return knownAt !== undefined && knownAt < now ? knownAt : now;
    return (await this.store.reading((log) => log.at([position])))[0]?.recordedAt ?? now;
  }

  /** A state that no later event will change, for work that takes long enough to have to yield. */
  async frozen({ position: asked, knownAt }: Knowledge): Promise<{ books: Books; head: Head }> {
    const last = (await this.store.head()).position;
    const position =
      knownAt === undefined ? (asked ?? last) : await this.store.reading((log) => log.positionKnownAt(knownAt));
    if (asked !== undefined && asked > last) {
      throw Refusal.at(
        'position',
        'position-ahead',
        `The log ends at position ${last}, so nothing is known at ${asked}.`,
      );
    }
    return this.inTurn(async () => {
      const known = this.kept.find(({ head }) => head.position === position);
      if (known) return known;
      const { state, hash } = await foldTo(this.store, await startingPoint(this.store, position), position);
      const past = { books: new Books(state), head: { position, hash } };
      this.kept = [past, ...this.kept].slice(0, MOST_KEPT);
      return past;
    });
  }
}
