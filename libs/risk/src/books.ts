import type { Change, Ledger } from '#portfolio';
import { Book } from './book.js';

const MOST_BOOKS = 5_000;

/** The risk projections of the portfolios that have been read, kept in step with one ledger. */
export class Books {
  private readonly open = new Map<string, Book>();

  constructor(readonly ledger: Ledger) {}

  notice(change: Change): void {
    if ('portfolio' in change) this.open.get(change.portfolio)?.notice(change);
    else if (change.kind !== 'none') for (const book of this.open.values()) book.notice(change);
  }

  /** The present book, or a fresh one for an earlier business date. */
  of(portfolio: string, asOf?: number): Book {
    if (asOf !== undefined) return new Book(this.ledger, portfolio, asOf);
    const book = this.open.get(portfolio) ?? new Book(this.ledger, portfolio);
    // A map keeps the order of insertion, so its first key is the one read longest ago.
    this.open.delete(portfolio);
    this.open.set(portfolio, book);
    if (this.open.size > MOST_BOOKS) this.open.delete(this.open.keys().next().value!);
    return book;
  }
}
