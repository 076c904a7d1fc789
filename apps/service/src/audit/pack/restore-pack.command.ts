import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal } from '#basics';
import { EMPTY_HEAD, type EventRow, EventStore, type Head, identityOf, type Log } from '#event-store';
import { emptyLedger, LEDGER_FORM } from '#portfolio';
import type { Receipt } from '../../events/submit-events.command.js';
import { markRestored } from '../../journal/restored.js';
import { Settings } from '../../settings.js';
import { foldChecked } from './fold-checked.js';
import { DamagedPack, manifestOf } from './manifest.js';
import { packPages } from './read-pack.js';

function historyDiffers(): Refusal {
  const message = 'The database holds another history than the pack. Restore the pack into an empty database.';
  return new Refusal('conflict', 'history-differs', message);
}

/** It adds the rows to `unstored`, the identities that were read and are not in the log. */
async function refuseRepeatedIds(log: Log, rows: readonly EventRow[], unstored: Set<string>): Promise<void> {
  const stored = await log.withIdentities(rows);
  for (const row of rows) {
    const identity = identityOf(row);
    if (stored.has(identity) || unstored.has(identity))
      throw new DamagedPack(row.position, 'an earlier event has the same id');
    unstored.add(identity);
  }
}

/** Copies a pack's events, with their times, actors and hashes, into an empty log or one that the pack continues. */
export class RestorePackCommand extends Command<Receipt> {
  constructor(
    readonly folder: string,
    readonly isDryRun = false,
    readonly progress?: (done: number, all: number) => void,
  ) {
    super();
  }
}

@CommandHandler(RestorePackCommand)
export class RestorePackHandler implements ICommandHandler<RestorePackCommand> {
  constructor(
    private readonly store: EventStore,
    private readonly settings: Settings,
  ) {}

  /** The pages go into one transaction as they are read, so a fault on the last line still leaves nothing. */
  async execute({ folder, isDryRun, progress }: RestorePackCommand): Promise<Receipt> {
    const manifest = await manifestOf(folder);
    const [ledger, end] = [emptyLedger(), manifest.head];
    const receipt = await this.store.appending(async (log, stored, tables) => {
      const shared = Math.min(stored.position, end.position);
      const { hash: sharedHash } = (await log.at([shared]))[0] ?? EMPTY_HEAD;
      let head: Head = stored;
      const unstored = new Set<string>();
      for await (const page of packPages(folder, manifest)) {
        if (page.some(({ position, hash }) => position === shared && hash !== sharedHash)) throw historyDiffers();
        for (const row of page) foldChecked(ledger, row);
        const fresh = page.filter(({ position }) => position > shared);
        await refuseRepeatedIds(log, fresh, unstored);
        if (!isDryRun) {
          await log.append(head, fresh);
          unstored.clear();
        }
        head = fresh.at(-1) ?? head;
        progress?.(ledger.position, end.position);
      }
      if (!isDryRun && head !== stored) await markRestored(tables, head.position);
      return { accepted: end.position - shared, duplicates: shared, position: head.position };
    });
    if (!isDryRun && receipt.accepted >= this.settings.variables.BALLAST_SNAPSHOT_EVENTS) {
      // The events are already durable, and a missing snapshot only slows the first start.
      await this.store
        .snapshots(LEDGER_FORM)
        .save({ ...end, state: ledger })
        .catch(() => undefined);
    }
    return receipt;
  }
}
