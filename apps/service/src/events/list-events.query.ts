import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { record } from '#basics';
import { checkedPages, EventStore, type StoredEvent, storedEventOf } from '#event-store';
import { headAt } from '../journal/checked-rows.js';
import { countField } from '../journal/moment.js';
import { storedEventSchema } from './stored-event.js';

export const MOST_PAGE_EVENTS = 10_000;

export const pageRequestSchema = record({
  after: countField(0).default(0),
  limit: countField(1, MOST_PAGE_EVENTS).default(1_000),
});

export const eventPageSchema = z.object({
  events: z.array(storedEventSchema).describe('Fewer than `limit` where they are large. Read on until it is empty'),
  position: z.int().describe('The end of the log'),
});

export interface EventPage {
  events: StoredEvent[];
  position: number;
}

export class ListEventsQuery extends Query<EventPage> {
  constructor(
    readonly after: number,
    readonly limit: number,
  ) {
    super();
  }
}

@QueryHandler(ListEventsQuery)
export class ListEventsHandler implements IQueryHandler<ListEventsQuery> {
  constructor(private readonly store: EventStore) {}

  execute({ after, limit }: ListEventsQuery): Promise<EventPage> {
    return this.store.reading(async (log) => {
      const { position } = await log.head();
      if (after >= position) return { events: [], position };
      const previous = await headAt(log, after);
      const { value: rows = [] } = await checkedPages(log, previous, Math.min(position, after + limit), limit).next();
      return { events: rows.map(storedEventOf), position };
    });
  }
}
