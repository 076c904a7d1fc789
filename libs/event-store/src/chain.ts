import { DamagedLog } from './damage.js';
import type { LogReader } from './log.js';
import { type EventRow, hashOf, type Head } from './stored-event.js';

const PAGE_EVENTS = 2_000;

/** The events after one head, up to a position, a page at a time. It stops at the first that breaks the chain. */
export async function* checkedPages(
  log: LogReader,
  from: Head,
  through: number,
  pageEvents = PAGE_EVENTS,
): AsyncGenerator<EventRow[], undefined> {
  let previous = from;
  while (previous.position < through) {
    const page = await log.read(previous.position, Math.min(through, previous.position + pageEvents));
    if (page.length === 0) throw new DamagedLog(previous.position + 1, 'the event was removed');
    for (const row of page) {
      if (row.position !== previous.position + 1) throw new DamagedLog(previous.position + 1, 'the event was removed');
      if (row.hash !== hashOf(previous.hash, row)) throw new DamagedLog(row.position, 'the event was changed or moved');
      previous = row;
    }
    yield page;
  }
}
