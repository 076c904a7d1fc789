import { orRefusal, Refusal } from '#basics';
import { checkedPages, type EventStore } from '#event-store';
import { evolve } from '#portfolio';
import { Book, type Breach, breachesOf } from '#risk';
import { factOfRow, foldedAt } from '../journal/fold.js';
import type { Pace } from '../journal/pace.js';

// A breach mostly begins a few events before its proposal, so the search looks back this far, one stretch at a time.
const REACHES = [64, 512, 4_096, 32_768];

export interface Onset {
  position: number;
  breaches: Breach[];
}

/** The last event in (after, through] that took a portfolio from no breach to some. A book with no value has none. */
async function onsetIn(store: EventStore, portfolio: string, after: number, through: number, pace: Pace) {
  const start = await foldedAt(store, after, pace);
  let book: Book | undefined;
  let last: { sheet?: object; breaches: Breach[] } = { breaches: [] };
  const breachesNow = () => {
    const valuation = orRefusal(() => (book ??= new Book(start.state, portfolio)).valuation());
    if (valuation instanceof Refusal) last = { breaches: [] };
    else if (valuation.sheet !== last.sheet) last = { sheet: valuation.sheet, breaches: breachesOf(valuation) };
    return last.breaches;
  };
  let onset: Onset | undefined;
  breachesNow();
  await pace.walk(checkedPages(store, start, through), (row) => {
    const change = evolve(start.state, factOfRow(row), row);
    book?.notice(change);
    const [before, breaches] = [last.breaches, breachesNow()];
    if (before.length === 0 && breaches.length > 0) onset = { position: row.position, breaches };
  });
  return onset;
}

/** The event since which a portfolio has been in breach without a pause, given that it is in breach at a position. */
export async function onsetOf(
  store: EventStore,
  portfolio: string,
  position: number,
  pace: Pace,
): Promise<Onset | undefined> {
  let through = position;
  for (const reach of REACHES) {
    const after = Math.max(0, position - reach);
    const onset = await onsetIn(store, portfolio, after, through, pace);
    if (onset || after === 0) return onset;
    through = after;
  }
  return undefined;
}
