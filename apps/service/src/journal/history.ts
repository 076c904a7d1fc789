import { Injectable } from '@nestjs/common';
import { Refusal } from '#basics';
import { EventStore, type Head } from '#event-store';
import { Books } from '#risk';
import { boundedQueue } from '#threads';
import { foldedAt } from './fold.js';
import { Journal } from './journal.js';
import { isPresent, type Knowledge, positionOf } from './moment.js';
import { RecentlyUsed } from './recently-used.js';

// Each is a whole ledger, so few are kept, and only while someone goes on reading them.
const MOST_KEPT = 2;
const KEPT_FOR_MS = 5 * 60_000;

interface Past {
  books: Books;
  head: Head;
}

/** The state at any position in the log. */
@Injectable()
export class History {
  private readonly kept = new RecentlyUsed<number, Past>(MOST_KEPT, KEPT_FOR_MS);
  private readonly inTurn = boundedQueue('reads of the past', 64);

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
  ) {}

  /** `look` must not await. */
  async read<T>(knowledge: Knowledge, look: (books: Books, head: Head) => T): Promise<T> {
    if (isPresent(knowledge)) return this.journal.read(look);
    const { books, head } = await this.frozen(knowledge);
    try {
      return look(books, head);
    } catch (error) {
      if (!(error instanceof Refusal) || error.kind !== 'not-found') throw error;
      throw new Refusal(error.kind, error.code, `As known at position ${head.position}: ${error.message}`);
    }
  }

  /** A state that no later event will change, for work that takes long enough to have to yield. */
  async frozen(knowledge: Knowledge): Promise<Past> {
    const position = await this.store.reading((log) => positionOf(log, knowledge));
    // It is looked for again in its turn, since a read ahead of it may have folded the same position.
    return this.kept.get(position) ?? this.inTurn(async () => this.kept.get(position) ?? this.fold(position));
  }

  private async fold(position: number): Promise<Past> {
    const { state, hash } = await foldedAt(this.store, position);
    const past = { books: new Books(state), head: { position, hash } };
    this.kept.set(position, past);
    return past;
  }
}
