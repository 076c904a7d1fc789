import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Refusal } from '#basics';
import { readSubmissions, refusalOfEvent } from '#portfolio';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';

export const receiptSchema = z.object({
  accepted: z.int(),
  duplicates: z.int(),
  position: z.int().describe('The end of the log once these events were stored'),
});
export type Receipt = z.output<typeof receiptSchema>;

/** Adds each event in turn, all or nothing, and ties any refusal to the event that caused it. */
export function addAll<Event extends { id: string }>(
  batch: Batch,
  events: readonly Event[],
  add: (event: Event) => 'accepted' | 'duplicate',
  isDryRun: boolean,
): Receipt {
  return batch.atomically(() => {
    let accepted = 0;
    events.forEach((event, index) => {
      try {
        if (add(event) === 'accepted') accepted++;
      } catch (error) {
        throw error instanceof Refusal ? refusalOfEvent(error, index, event.id) : error;
      }
    });
    return { accepted, duplicates: events.length - accepted, position: batch.head.position };
  }, isDryRun);
}

export class SubmitEventsCommand extends Command<Receipt> {
  constructor(
    readonly events: readonly unknown[],
    readonly actor: string,
    readonly isDryRun = false,
  ) {
    super();
  }
}

@CommandHandler(SubmitEventsCommand)
export class SubmitEventsHandler implements ICommandHandler<SubmitEventsCommand> {
  constructor(private readonly appender: Appender) {}

  async execute({ events, actor, isDryRun }: SubmitEventsCommand): Promise<Receipt> {
    const submissions = readSubmissions(events);
    return this.appender.append({
      identities: submissions,
      decide: (batch) => addAll(batch, submissions, (submission) => batch.add(submission, actor), isDryRun),
    });
  }
}
