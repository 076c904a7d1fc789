import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { orRefusal, Refusal } from '#basics';
import { EMPTY_HEAD, type EventRow, EventStore, type Head, identityOf, type Log } from '#event-store';
import { decide, emptyLedger, evolve, type Ledger, LEDGER_FORM } from '#portfolio';
import { markRestored } from '../../events/restore-log.command.js';
import type { Receipt } from '../../events/submit-events.command.js';
import { factOfRow } from '../../journal/fold.js';
import { Settings } from '../../settings.js';
import { DamagedPack, manifestOf } from './manifest.js';
import { packPages } from './read-pack.js';

function historyDiffers(): Refusal {
  const message = 'The database holds another history than the pack. Restore the pack into an empty database.';
  return new Refusal('conflict', 'history-differs', message);
}

/** Anyone can make a sound chain, so each event also meets the rules that it met when it was first recorded. */
function foldChecked(ledger: Ledger, row: EventRow): void {
  const fact = orRefusal(() => {
    const read = factOfRow(row);
    decide(ledger, read, row);
    return read;
  });
  if (!(fact instanceof Refusal)) return void evolve(ledger, fact, row);
  throw fact.code === 'newer-format' ? fact : new DamagedPack(row.position, fact.message.replace(/\.$/, ''));
}

async function refuseRepeatedIds(log: Log, rows: readonly EventRow[]): Promise<void> {
  const taken = new Set((await log.withIdentities(rows)).keys());
  for (const row of rows) {
    if (taken.has(identityOf(row))) throw new DamagedPack(row.position, 'an earlier event has the same id');
    taken.add(identityOf(row));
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
      for await (const page of packPages(folder, manifest)) {
        if (page.some(({ position, hash }) => position === shared && hash !== sharedHash)) throw historyDiffers();
        for (const row of page) foldChecked(ledger, row);
        const fresh = page.filter(({ position }) => position > shared);
        await refuseRepeatedIds(log, fresh);
        if (!isDryRun) await log.append(head, fresh);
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
