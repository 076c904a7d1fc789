import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import type { Payload } from '#formats';
import { forEachEvent } from '#portfolio';
import type { Caller } from '../access/caller.js';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { Settings } from '../settings.js';
import { readIncoming } from './incoming.js';

export const receiptSchema = z.object({
  accepted: z.int(),
  duplicates: z.int(),
  position: z.int().describe('The end of the log once these events were stored'),
  skipped: z.int().optional().describe('For FIX, the messages that move no position'),
});
export type Receipt = z.output<typeof receiptSchema>;

/** Adds each event in turn, all or nothing. */
export function addAll<Event extends { id: string }>(
  batch: Batch,
  events: readonly Event[],
  add: (event: Event) => 'accepted' | 'duplicate',
  isDryRun: boolean,
): Receipt {
  return batch.atomically(() => {
    let accepted = 0;
    forEachEvent(events, (event) => (accepted += Number(add(event) === 'accepted')));
    return { accepted, duplicates: events.length - accepted, position: batch.head.position };
  }, isDryRun);
}

export class SubmitEventsCommand extends Command<Receipt> {
  constructor(
    readonly payload: Payload,
    readonly caller: Caller,
    readonly isDryRun = false,
  ) {
    super();
  }
}

@CommandHandler(SubmitEventsCommand)
export class SubmitEventsHandler implements ICommandHandler<SubmitEventsCommand> {
  constructor(
    private readonly appender: Appender,
    private readonly settings: Settings,
  ) {}

  async execute({ payload: { inputs, skipped }, caller, isDryRun }: SubmitEventsCommand): Promise<Receipt> {
    const incoming = readIncoming(inputs, this.settings.variables.BALLAST_FIX_ACCOUNTS);
    forEachEvent(incoming, ({ submission }) => caller.requireToSubmit(submission));
    const receipt = await this.appender.append({
      identities: incoming.flatMap(({ identities }) => identities),
      decide: (batch) => addAll(batch, incoming, (each) => batch.add(each.resolve(batch), caller.actor), isDryRun),
    });
    return skipped === undefined ? receipt : { ...receipt, skipped };
  }
}
