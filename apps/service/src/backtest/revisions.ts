import type { Source, TermsRevision } from '#backtest';
import { getOrAdd } from '#basics';
import { checkedPages, EMPTY_HEAD, type EventRow, type EventStore } from '#event-store';
import type { Terms } from '#instruments';
import { factOfRow } from '../journal/fold.js';

const revisionOf = (row: EventRow): TermsRevision => ({ position: row.position, terms: factOfRow(row).data as Terms });

/** The ledger forgets the terms that a correction replaces, so they are read from the log. */
export async function revisionsIn(store: EventStore, through: number): Promise<Source['revisions']> {
  const definitions = new Map<string, EventRow>();
  const revisions = new Map<string, TermsRevision[]>();
  for await (const page of checkedPages(store, EMPTY_HEAD, through)) {
    for (const row of page) {
      if (row.type !== 'instrument.defined' && row.type !== 'instrument.corrected') continue;
      const { instrument } = JSON.parse(row.data) as { instrument: string };
      const first = getOrAdd(definitions, instrument, () => row);
      if (row.type === 'instrument.defined') continue;
      getOrAdd(revisions, instrument, () => [revisionOf(first)]).push(revisionOf(row));
    }
  }
  return revisions;
}
