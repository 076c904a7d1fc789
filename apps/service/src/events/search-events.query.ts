import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, record } from '#basics';
import { checkedPages, type EventRow, EventStore, storedEventOf } from '#event-store';
import { EVENT_KINDS } from '#portfolio';
import { boundedQueue } from '#threads';
import { headAt } from '../journal/checked-rows.js';
import { countField } from '../journal/moment.js';
import { storedEventSchema } from './stored-event.js';

const STEP_EVENTS = 250;
const MOST_SCANNED_EVENTS = 20_000;
const MOST_SCANNED_CHARACTERS = 32 * 2 ** 20;
const MOST_FOUND_CHARACTERS = 2 ** 20;

export const searchRequestSchema = record({
  type: z.enum(Object.keys(EVENT_KINDS)).optional(),
  portfolio: idField.optional().describe("Only this portfolio's own events"),
  text: idField.optional().describe('Found, in any case, in the id, the source, the actor or the data'),
  before: countField(1).optional().describe('Only events at lower positions'),
  limit: countField(1, 200).default(50),
});
type SearchRequest = z.output<typeof searchRequestSchema>;

export const eventSearchSchema = z.object({
  events: z
    .array(storedEventSchema)
    .describe('Newest first. There may be fewer than `limit`, or none, and more to come'),
  next: z.int().nullable().describe('The `before` that goes on from here. Null once the whole log is searched'),
  position: z.int().describe('The end of the log'),
  types: z.array(z.string()).describe('Every type that can be searched for'),
});
export type EventSearch = z.output<typeof eventSearchSchema>;

function matcherFor({ type, portfolio, text = '' }: SearchRequest): (row: EventRow) => boolean {
  const plain = text.toLowerCase();
  const asInJson = JSON.stringify(plain).slice(1, -1);
  const isOwn = ({ data }: EventRow) =>
    data.includes(JSON.stringify(portfolio)) && (JSON.parse(data) as { portfolio?: string }).portfolio === portfolio;
  const hasText = ({ id, source, actor, data }: EventRow) =>
    [id, source ?? '', actor].some((field) => field.toLowerCase().includes(plain)) ||
    data.toLowerCase().includes(asInJson);
  return (row) => row.type === (type ?? row.type) && (portfolio === undefined || isOwn(row)) && hasText(row);
}

export class SearchEventsQuery extends Query<EventSearch> {
  constructor(readonly request: SearchRequest) {
    super();
  }
}

/** The log has no index but its position, so one request reads a bounded stretch of it and says where to go on. */
@QueryHandler(SearchEventsQuery)
export class SearchEventsHandler implements IQueryHandler<SearchEventsQuery> {
  private readonly inTurn = boundedQueue('searches', 32);

  constructor(private readonly store: EventStore) {}

  execute({ request }: SearchEventsQuery): Promise<EventSearch> {
    return this.inTurn(() => this.search(request));
  }

  private async search(request: SearchRequest): Promise<EventSearch> {
    const { position } = await this.store.head();
    const start = Math.min(position, (request.before ?? Infinity) - 1);
    const found: EventRow[] = [];
    const answer = (unsearched: number): EventSearch => ({
      events: found.map(storedEventOf),
      next: unsearched > 0 ? unsearched + 1 : null,
      position,
      types: Object.keys(EVENT_KINDS).sort(),
    });
    let [through, scanned, size] = [start, 0, 0];
    while (through > Math.max(0, start - MOST_SCANNED_EVENTS) && scanned < MOST_SCANNED_CHARACTERS) {
      const after = Math.max(0, through - STEP_EVENTS);
      const { matches, characters } = await this.matchesIn(after, through, request);
      for (const row of matches.reverse()) {
        size += row.data.length;
        if (found.push(row) === request.limit || size >= MOST_FOUND_CHARACTERS) return answer(row.position - 1);
      }
      [through, scanned] = [after, scanned + characters];
      await yieldToOthers();
    }
    return answer(through);
  }

  private async matchesIn(after: number, through: number, request: SearchRequest) {
    const previous = await this.store.reading((log) => headAt(log, after));
    let [matches, characters]: [EventRow[], number] = [[], 0];
    for await (const page of checkedPages(this.store, previous, through)) {
      matches = [...matches, ...page.filter(matcherFor(request))].slice(-request.limit);
      for (const { data } of page) characters += data.length;
    }
    return { matches, characters };
  }
}
