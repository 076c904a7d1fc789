import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { record } from '#basics';
import { EventStore, MESSAGE_STATES } from '#event-store';
import { countField } from '../journal/moment.js';
import { messageSchema, messageView } from './message-view.js';

const MOST_LISTED_BYTES = 4_096;

export const messageListRequestSchema = record({
  state: z.enum(MESSAGE_STATES).optional().describe('By default, waiting and rejected'),
  after: countField(0).default(0).describe('A sequence number'),
  limit: countField(1, 1_000).default(100),
});

export const messageListSchema = z.object({
  messages: z.array(messageSchema),
  counts: z.object({ waiting: z.int(), rejected: z.int(), dismissed: z.int() }),
});
export type MessageList = z.output<typeof messageListSchema>;

export class ListMessagesQuery extends Query<MessageList> {
  constructor(readonly request: z.output<typeof messageListRequestSchema>) {
    super();
  }
}

@QueryHandler(ListMessagesQuery)
export class ListMessagesHandler implements IQueryHandler<ListMessagesQuery> {
  constructor(private readonly store: EventStore) {}

  execute({ request: { state, after, limit } }: ListMessagesQuery): Promise<MessageList> {
    return this.store.readingTables(async ({ inbox }) => {
      const entries = await inbox.page(state ? [state] : ['waiting', 'rejected'], after, limit);
      return { messages: entries.map((entry) => messageView(entry, MOST_LISTED_BYTES)), counts: await inbox.counts() };
    });
  }
}
