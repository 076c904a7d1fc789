import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { canonicalJson, Refusal } from '#basics';
import { EventStore, type Inbox, type InboxEntry, type RawMessage } from '#event-store';
import type { Caller } from '../access/caller.js';
import { Settings } from '../settings.js';
import { entryIn, Intake } from './intake.js';
import { type MessageView, messageView } from './message-view.js';
import { readMessage } from './read-message.js';

const PAGE_MESSAGES = 2_000;

/** A producer's retry leaves the same message waiting twice, and dismissing one would let the other in. */
async function waitingCopiesOf({ id, message }: InboxEntry, inbox: Inbox): Promise<InboxEntry[]> {
  const contentOf = ({ value, headers }: RawMessage) => canonicalJson({ value, headers });
  const copies: InboxEntry[] = [];
  for (let page = await inbox.page(['waiting'], 0, PAGE_MESSAGES); page.length > 0;) {
    const alike = page.filter((other) => other.id !== id && other.message.value === message.value);
    copies.push(...alike.filter((other) => contentOf(other.message) === contentOf(message)));
    page = await inbox.page(['waiting'], page.at(-1)!.sequence, PAGE_MESSAGES);
  }
  return copies;
}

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
      const [now, copies] = [new Date().toISOString(), await waitingCopiesOf(current, inbox)];
      for (const each of current.state === 'dismissed' ? [] : [current, ...copies])
        await inbox.dismiss(each, caller.actor, now);
      return messageView(await entryIn(inbox, id));
    });
  }
}
