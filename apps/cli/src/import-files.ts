import { counted, describeFault, type Fault, isRecord, printable, Refusal, shown } from '#basics';
import {
  fileOptionsSchema,
  type Input,
  isBarePolicy,
  mayHoldEvents,
  MOST_FILE_FAULTS,
  type NamedFile,
  type Payload,
  readPayload,
} from '#formats';
import {
  ImportFilesCommand,
  type ImportReceipt,
  isExport,
  type Receipt,
  RestoreLogCommand,
  SubmitEventsCommand,
} from '#service';
import type { Context } from './context.js';
import { inFile, UsageError } from './failure.js';
import { note } from './output.js';
import { isPack, restorePack } from './packs.js';
import { readInput } from './read-input.js';

const MOST_EVENTS = 1_500_000;
const SLOW_FROM_EVENTS = 50_000;
const SLOW_FROM_BYTES = 2 ** 21;
const MOST_TABLES_BYTES = 128 * 2 ** 20;

export interface ImportOptions {
  dryRun?: boolean;
  asNew?: boolean;
}

interface ReadFile extends Payload {
  name: string;
}

const sizeOf = (tables: readonly NamedFile[]): number => tables.reduce((sum, { bytes }) => sum + bytes.length, 0);

async function readFiles(names: readonly string[]): Promise<{ files: ReadFile[]; tables: NamedFile[] }> {
  const [files, tables]: [ReadFile[], NamedFile[]] = [[], []];
  let room = MOST_EVENTS;
  for (const name of names) {
    try {
      const bytes = await readInput(name);
      const read = mayHoldEvents(bytes) ? readPayload(bytes, room) : undefined;
      if (!read || isBarePolicy(read)) {
        tables.push({ name, bytes });
        if (sizeOf(tables) <= MOST_TABLES_BYTES) continue;
        throw new Refusal(
          'too-large',
          'file-too-large',
          `The tables of one import hold at most ${MOST_TABLES_BYTES / 2 ** 20} MiB.`,
        );
      }
      if (read.inputs.length === 0) note(`${name} holds no events.`);
      files.push({ name, ...read });
      room -= read.inputs.length;
    } catch (error) {
      throw inFile(name, error);
    }
  }
  return { files, tables };
}

/** Turns an index into the whole batch into a file and a line. */
function located(files: readonly ReadFile[], { index = 0, id, path, message }: Fault): Fault {
  let [file, rest] = [0, index];
  while (rest >= files[file]!.inputs.length) rest -= files[file++]!.inputs.length;
  const { name, lines } = files[file]!;
  const place = lines ? `${name}:${lines[rest]!}` : `${name}, item ${rest + 1}`;
  return { path: [place, id !== undefined && `event ${shown(id)}`, path].filter(Boolean).join(', '), message };
}

const eventIn = (input: Input): unknown => ('event' in input ? input.event : undefined);

/** An exported event without what the log gave it. */
function asNewEvent(input: Input): Input {
  const event = eventIn(input);
  if (!isRecord(event) || !('hash' in event && 'position' in event && 'recordedAt' in event)) return input;
  const { id, source, type, data, attributes } = event;
  return { event: { ...(isRecord(attributes) && attributes), id, source, type, data } };
}

export async function importFiles(
  context: Context,
  names: readonly string[],
  options: ImportOptions,
): Promise<Receipt | ImportReceipt> {
  if (names.some(isPack)) return restorePack(context, names, options);
  const { dryRun = false, asNew = false } = options;
  const tableOptions = context.options(fileOptionsSchema, {}, ['dryRun', 'asNew']);
  const { files, tables } = await readFiles(names);
  if (tables.length === 0 && Object.keys(tableOptions).length > 0)
    note('Events are recorded as they are: the options for tables are not used.');
  const inputs = files.flatMap((file) => file.inputs);
  const events = inputs.map(eventIn);
  const skips = files.flatMap(({ skipped }) => skipped ?? []);
  const skipped = skips.length > 0 ? skips.reduce((sum, count) => sum + count) : undefined;
  if (events.length >= SLOW_FROM_EVENTS) note(`Checking ${counted(events.length, 'event')}…`);
  if (tables.length > 0 && isExport(events) && !asNew)
    throw new UsageError('Restore an export by itself, and then import the tables.');
  if (sizeOf(tables) >= SLOW_FROM_BYTES) note(`Reading ${counted(tables.length, 'file')}…`);
  const { commands } = await context.open(dryRun ? 'pretend' : 'create');
  try {
    if (tables.length > 0) {
      const request = {
        files: tables,
        options: tableOptions,
        inputs: inputs.map(asNewEvent),
        isDryRun: dryRun,
        progress: note,
      };
      return {
        ...(await commands.execute(new ImportFilesCommand(request, context.caller))),
        ...(skipped !== undefined && { skipped }),
      };
    }
    return await (isExport(events) && !asNew
      ? commands.execute(new RestoreLogCommand(events, dryRun))
      : commands.execute(new SubmitEventsCommand({ inputs: inputs.map(asNewEvent), skipped }, context.caller, dryRun)));
  } catch (error) {
    if (!(error instanceof Refusal) || error.faults.length === 0) throw error;
    if (tables.length > 0 && error.faults[0]!.index === undefined) {
      for (const fault of error.faults) note(`ballast: ${printable(describeFault(fault))}`);
      const count = `${error.faults.length >= MOST_FILE_FAULTS ? 'at least ' : ''}${counted(error.faults.length, 'fault')}`;
      throw new Refusal(error.kind, error.code, `Nothing was stored: ${count}.`);
    }
    const faults = error.faults.map((fault) => located(files, fault));
    note('Nothing was stored.');
    throw new Refusal(error.kind, error.code, describeFault(faults[0]!), faults);
  }
}
