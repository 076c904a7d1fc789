import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isRecord, Refusal, validated } from '#basics';
import { chainedRow, EMPTY_HEAD, type Head, type StoredEvent } from '#event-store';
import { type EventType, refusalOfEvent, storedFact } from '#portfolio';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { markRestored } from '../journal/restored.js';
import { storedEventSchema } from './stored-event.js';
import { addAll, type Receipt } from './submit-events.command.js';

/** Whether events begin as an export does, with the first event of a log and its hash. */
export function isExport([first]: readonly unknown[]): boolean {
  return isRecord(first) && first.position === 1 && 'hash' in first && 'recordedAt' in first;
}

function checkedChain(inputs: readonly unknown[]): StoredEvent[] {
  let previous: Head & { recordedAt?: string } = EMPTY_HEAD;
  return inputs.map((input, index) => {
    try {
      const event = validated(storedEventSchema, input);
      const isInOrder = event.position === previous.position + 1 && event.recordedAt >= (previous.recordedAt ?? '');
      if (!isInOrder || chainedRow(previous, event).hash !== event.hash) {
        const message = `The export breaks its hash chain at position ${previous.position + 1}. It was edited, or cut.`;
        throw Refusal.at('hash', 'export-damaged', message);
      }
      return (previous = event);
    } catch (error) {
      throw error instanceof Refusal ? refusalOfEvent(error, index, undefined) : error;
    }
  });
}

/** Copies an export as it stands, with its times, actors and hashes, into an empty log or one that it continues. */
export class RestoreLogCommand extends Command<Receipt> {
  constructor(
    readonly events: readonly unknown[],
    readonly isDryRun = false,
  ) {
    super();
  }
}

@CommandHandler(RestoreLogCommand)
export class RestoreLogHandler implements ICommandHandler<RestoreLogCommand> {
  constructor(private readonly appender: Appender) {}

  async execute({ events: inputs, isDryRun }: RestoreLogCommand): Promise<Receipt> {
    const events = checkedChain(inputs);
    let receipt: Receipt | undefined;
    return this.appender.append({
      identities: [],
      prepare: () => Promise.resolve(events),
      decide: (batch) => (receipt = addAll(batch, events, (event) => this.restore(batch, event), isDryRun)),
      persist: async (tables) => {
        if (!isDryRun && receipt?.accepted) await markRestored(tables, receipt.position);
      },
    });
  }

  private restore(batch: Batch, event: StoredEvent): 'accepted' | 'duplicate' {
    if (batch.recorded(event)?.hash === event.hash) return 'duplicate';
    if (event.position === batch.head.position + 1) {
      const submission = {
        ...event,
        attributes: event.attributes,
        type: event.type as EventType,
        fact: storedFact(event),
      };
      batch.add(submission, event.actor, event.recordedAt);
      if (batch.head.hash === event.hash) return 'accepted';
    }
    const message =
      `The database holds another history from position ${event.position} on. Restore the export into an empty ` +
      'database, or use --as-new to add its events as new ones.';
    throw new Refusal('conflict', 'history-differs', message);
  }
}
