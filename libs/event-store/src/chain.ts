import { DamagedLog } from './damage.js';
import type { LogReader } from './log.js';
import { type EventRow, hashOf, type Head } from './stored-event.js';

const PAGE_EVENTS = 2_000;

/** The events after one head, up to a position, a page at a time. It gives all that come before the first break in the chain, and then throws. */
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
    for (const [index, row] of page.entries()) {
      const isNext = row.position === previous.position + 1;
      if (!isNext || row.hash !== hashOf(previous.hash, row)) {
        if (index > 0) yield page.slice(0, index);
        throw new DamagedLog(
          previous.position + 1,
          isNext ? 'the event was changed or moved' : 'the event was removed',
        );
      }
      previous = row;
    }
    yield page;
  }
}
