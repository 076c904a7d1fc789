import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal } from '#basics';
import { EventStore } from '#event-store';
import type { Caller } from '../access/caller.js';
import { Settings } from '../settings.js';
import { entryIn, Intake } from './intake.js';
import { type MessageView, messageView } from './message-view.js';
import { readMessage } from './read-message.js';

export class SettleMessageCommand extends Command<MessageView> {
  constructor(
    readonly message: string,
    readonly action: 'retry' | 'dismiss',
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(SettleMessageCommand)
export class SettleMessageHandler implements ICommandHandler<SettleMessageCommand> {
  constructor(
    private readonly store: EventStore,
    private readonly intake: Intake,
    private readonly settings: Settings,
  ) {}

  async execute({ message: id, action, caller }: SettleMessageCommand): Promise<MessageView> {
    const entry = await this.store.readingTables(({ inbox }) => entryIn(inbox, id));
    // Letting an old policy in, or keeping a new one out, changes the policy as surely as sending one.
    const content = readMessage(entry.message, this.settings);
    if (!(content instanceof Refusal)) for (const { submission } of content) caller.requireToSubmit(submission);

    if (action === 'retry') {
      const kept = await this.intake.retry(id, caller.actor);
      return kept ? messageView(kept) : { ...messageView(entry), state: 'applied', since: new Date().toISOString() };
    }
    return this.store.appending(async (_log, _head, { inbox }) => {
      const current = await entryIn(inbox, id);
      if (current.state !== 'dismissed') await inbox.dismiss(current, caller.actor, new Date().toISOString());
      return messageView(await entryIn(inbox, id));
    });
  }
}
