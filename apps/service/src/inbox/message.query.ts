import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import { entryIn } from './intake.js';
import { type MessageView, messageView } from './message-view.js';

export class MessageQuery extends Query<MessageView> {
  constructor(readonly message: string) {
    super();
  }
}

@QueryHandler(MessageQuery)
export class MessageHandler implements IQueryHandler<MessageQuery> {
  constructor(private readonly store: EventStore) {}

  async execute({ message }: MessageQuery): Promise<MessageView> {
    return messageView(await this.store.readingTables(({ inbox }) => entryIn(inbox, message)));
  }
}
