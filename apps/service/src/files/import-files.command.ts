import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type FileOptions, type Input, loadFileReader, type NamedFile } from '#formats';
import type { Caller } from '../access/caller.js';
import { readIncoming } from '../events/incoming.js';
import { addAll } from '../events/submit-events.command.js';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { History } from '../journal/history.js';
import { Settings } from '../settings.js';
import type { ImportReceipt } from './import-receipt.js';
import { modelledIn } from './modelled.js';
import { recordEntries } from './record-entries.js';
import { Recorder } from './recorder.js';

const LONG_FROM_ENTRIES = 3_000;

export interface FileImport {
  /** Tables and policies. */
  files: readonly NamedFile[];
  options: FileOptions;
  /** Events that belong to the same batch. They are recorded first. */
  inputs?: readonly Input[];
  isDryRun: boolean;
  progress?: (step: string) => void;
}

export class ImportFilesCommand extends Command<ImportReceipt> {
  constructor(
    readonly request: FileImport,
    readonly caller: Caller,
  ) {
    super();
  }
}

@CommandHandler(ImportFilesCommand)
export class ImportFilesHandler implements ICommandHandler<ImportFilesCommand> {
  constructor(
    private readonly appender: Appender,
    private readonly history: History,
    private readonly settings: Settings,
  ) {}

  async execute({ request, caller }: ImportFilesCommand): Promise<ImportReceipt> {
    const { files, options, inputs = [], isDryRun, progress } = request;
    const incoming = readIncoming(inputs, this.settings.variables.BALLAST_FIX_ACCOUNTS);
    for (const { submission } of incoming) caller.requireToSubmit(submission);
    const before = incoming.map(({ submission }) => submission);
    const findModelled =
      files.length > 0 ? await this.history.read({}, ({ ledger }) => modelledIn(ledger, before)) : undefined;
    const { entries, reports } = (await loadFileReader())(files, options, findModelled);
    const count = entries.curves.length + entries.securities.length + entries.trades.length;
    if (count >= LONG_FROM_ENTRIES) progress?.(`Comparing ${count.toLocaleString('en-US')} rows with the book…`);

    const decide = (batch: Batch): ImportReceipt => {
      const [start, recorder] = [batch.head.position, new Recorder(batch, caller)];
      const given = addAll(batch, incoming, (each) => batch.add(each.resolve(batch), caller.actor), false);
      recordEntries(recorder, entries, options);
      const { position } = batch.head;
      const duplicates = given.duplicates + recorder.duplicates;
      return {
        accepted: position - start,
        duplicates,
        position,
        files: reports,
        ...recorder.account,
        notes: [...recorder.notes],
      };
    };
    const identities = incoming.flatMap((each) => each.identities);
    return this.appender.append({
      identities,
      // Its size is not known until it is decided, and a write that prepares commits alone.
      prepare: () => Promise.resolve(identities),
      decide: (batch) => batch.atomically(() => decide(batch), isDryRun),
    });
  }
}
