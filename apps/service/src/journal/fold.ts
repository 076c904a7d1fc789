import { checkedPages, EMPTY_HEAD, type EventRow, type EventStore, type Snapshot } from '#event-store';
import { emptyLedger, evolve, type Fact, type Ledger, LEDGER_FORM, storedFact } from '#portfolio';
import { Pace } from './pace.js';

export type Folded = Snapshot<Ledger>;

export function factOfRow({ type, version, data }: EventRow): Fact {
  return storedFact({ type, version, data: JSON.parse(data) });
}

export function beforeAnyEvent(): Folded {
  return { ...EMPTY_HEAD, state: emptyLedger() };
}

/** The latest snapshot at or before a position, or else the empty ledger. */
export async function startingPoint(store: EventStore, position: number): Promise<Folded> {
  return (await store.snapshots(LEDGER_FORM).latest(0, position)) ?? beforeAnyEvent();
}

/** Moves a ledger that nothing else is using on to a position. */
export async function foldTo(store: EventStore, from: Folded, position: number, pace = new Pace()): Promise<Folded> {
  let { hash } = from;
  for await (const page of checkedPages(store, from, position)) {
    for (const row of page) evolve(from.state, factOfRow(row), row);
    hash = page.at(-1)!.hash;
    // SQLite reads without yielding, so nothing else would run until the fold had ended.
    await pace.keep();
  }
  return { position, hash, state: from.state };
}

/** A ledger of the caller's own, as it stood at a position. */
export async function foldedAt(store: EventStore, position: number, pace?: Pace): Promise<Folded> {
  return foldTo(store, await startingPoint(store, position), position, pace);
}
