import { Injectable } from '@nestjs/common';
import { EventBus } from '@nestjs/cqrs';
import pLimit from 'p-limit';
import {
  checkedPages,
  DamagedLog,
  EMPTY_HEAD,
  type EventRow,
  EventStore,
  type Head,
  type LogReader,
} from '#event-store';
import { emptyLedger, evolve, type Fact } from '#portfolio';
import { Books } from '#risk';
import { factOfRow, startingPoint } from './fold.js';
import { LogGrewEvent } from './log-grew.event.js';

/** It has no time if it came from a snapshot. */
export type FoldedHead = Head & { recordedAt?: string };

const LONGEST_TURN_MS = 10;

/** The fold of the whole log, kept in memory. It only ever holds events that are durable. */
@Injectable()
export class Journal {
  private books = new Books(emptyLedger());
  private folded: FoldedHead = EMPTY_HEAD;
  /** The furthest head that anyone has seen. Stopping short of it could show half of a batch. */
  private target: Head = EMPTY_HEAD;
  private isLoaded = false;
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly store: EventStore,
    private readonly eventBus: EventBus,
  ) {}

  /** Looks at a state that holds every write acknowledged so far, by any process. `look` must not await. */
  async read<T>(look: (books: Books, head: FoldedHead) => T): Promise<T> {
    const known = this.folded;
    this.aimAt(await this.store.head(), known);
    return this.peek(look);
  }

  /** Like `read`, but without asking the database whether another process has written. */
  async peek<T>(look: (books: Books, head: FoldedHead) => T): Promise<T> {
    while (!this.isLoaded || this.folded.position < this.target.position) {
      // One reader does the reading for all. A writer has a connection of its own, and never waits here.
      await this.inTurn(async () => {
        await this.load();
        await this.foldFrom(this.store);
      });
    }
    return look(this.books, this.folded);
  }

  /** Peeks at the wanted portfolios one by one, and lets other work run in between. */
  async *eachPortfolio<T>(
    isWanted: (portfolio: string) => boolean,
    look: (books: Books, portfolio: string, head: FoldedHead) => T,
  ): AsyncGenerator<T> {
    let turnEnds = performance.now() + LONGEST_TURN_MS;
    for (const portfolio of await this.peek(({ ledger }) => [...ledger.portfolios.keys()].filter(isWanted))) {
      yield await this.peek((books, head) => look(books, portfolio, head));
      if (performance.now() < turnEnds) continue;
      await new Promise(setImmediate);
      turnEnds = performance.now() + LONGEST_TURN_MS;
    }
  }

  /** Catches up with a head that the caller has locked. */
  async atLockedHead(log: LogReader, head: Head): Promise<Books> {
    this.aimAt(head, this.folded);
    await this.foldFrom(log);
    return this.books;
  }

  /** Folds events that this process has just made durable. */
  accept(events: readonly { row: EventRow; fact: Fact }[]): void {
    for (const { row, fact } of events) if (row.position === this.folded.position + 1) this.apply(row, fact);
    if (events.length > 0) this.eventBus.publish(new LogGrewEvent(this.folded.position, true));
  }

  private aimAt(head: Head, known: Head): void {
    if (head.position < known.position || (head.position === known.position && head.hash !== known.hash)) {
      throw new DamagedLog(Math.min(head.position + 1, known.position), 'events that this process has read are gone');
    }
    if (head.position > this.target.position) this.target = head;
  }

  private async load(): Promise<void> {
    if (this.isLoaded) return;
    const { state, position, hash } = await startingPoint(this.store, this.target.position);
    if (position > this.folded.position) [this.books, this.folded] = [new Books(state), { position, hash }];
    this.isLoaded = true;
  }

  private async foldFrom(log: LogReader): Promise<void> {
    const { target, folded } = this;
    for await (const page of checkedPages(log, folded, target.position)) {
      const last = page.at(-1)!;
      if (last.position === target.position && last.hash !== target.hash) {
        throw new DamagedLog(last.position, 'the event is not the one that the head records');
      }
      for (const row of page) if (row.position === this.folded.position + 1) this.apply(row, factOfRow(row));
    }
    if (this.folded !== folded) this.eventBus.publish(new LogGrewEvent(this.folded.position, false));
  }

  private apply(row: EventRow, fact: Fact): void {
    this.books.notice(evolve(this.books.ledger, fact, row));
    this.folded = { position: row.position, hash: row.hash, recordedAt: row.recordedAt };
  }
}
