import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, record } from '#basics';
import { DamagedLog, EMPTY_HEAD, checkedPages, EventStore, type StoredEvent, storedEventOf } from '#event-store';
import { countField } from '../journal/moment.js';

export const MOST_PAGE_EVENTS = 10_000;

export const pageRequestSchema = record({
  after: countField(0).default(0),
  limit: countField(1, MOST_PAGE_EVENTS).default(1_000),
});

const sha256Field = z.string().regex(/^[0-9a-f]{64}$/);

export const storedEventSchema = record({
  position: z.int().min(1),
  id: idField,
  source: idField.nullable(),
  type: z.string(),
  version: z.int().min(1).describe('Of the schema that `data` follows'),
  data: z.looseObject({}),
  attributes: z.looseObject({}).optional().describe("A CloudEvent's other attributes"),
  recordedAt: z.iso.datetime({ precision: 3 }),
  actor: z.string().max(1_000),
  hash: sha256Field,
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
      const previous = after === 0 ? EMPTY_HEAD : (await log.at([after]))[0];
      if (!previous) throw new DamagedLog(after, 'the event was removed');
      const { value: rows = [] } = await checkedPages(log, previous, Math.min(position, after + limit), limit).next();
      return { events: rows.map(storedEventOf), position };
    });
  }
}
