import { counted, describeFault, type Fault, isRecord, Refusal, shown } from '#basics';
import { type Input, type Payload, readPayload } from '#formats';
import { isExport, type Receipt, RestoreLogCommand, SubmitEventsCommand } from '#service';
import type { Context } from './context.js';
import { note } from './output.js';
import { readInput } from './read-input.js';

const MOST_EVENTS = 1_500_000;
const SLOW_FROM_EVENTS = 50_000;

export interface ImportOptions {
  dryRun?: boolean;
  asNew?: boolean;
}

interface ReadFile extends Payload {
  name: string;
}

async function readFiles(names: readonly string[]): Promise<ReadFile[]> {
  const files: ReadFile[] = [];
  let room = MOST_EVENTS;
  for (const name of names) {
    try {
      const read = readPayload(await readInput(name), room);
      if (read.inputs.length === 0) note(`${name} holds no events.`);
      files.push({ name, ...read });
      room -= read.inputs.length;
    } catch (error) {
      throw error instanceof Refusal ? new Refusal(error.kind, error.code, `${name}: ${error.message}`) : error;
    }
  }
  return files;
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
): Promise<Receipt> {
  const { dryRun = false, asNew = false } = options;
  const files = await readFiles(names);
  const inputs = files.flatMap((file) => file.inputs);
  const events = inputs.map(eventIn);
  const skips = files.flatMap(({ skipped }) => skipped ?? []);
  const skipped = skips.length > 0 ? skips.reduce((sum, count) => sum + count) : undefined;
  if (events.length >= SLOW_FROM_EVENTS) note(`Checking ${counted(events.length, 'event')}…`);
  const { commands } = await context.open(dryRun ? 'pretend' : 'create');
  try {
    return await (isExport(events) && !asNew
      ? commands.execute(new RestoreLogCommand(events, dryRun))
      : commands.execute(new SubmitEventsCommand({ inputs: inputs.map(asNewEvent), skipped }, context.caller, dryRun)));
  } catch (error) {
    if (!(error instanceof Refusal) || error.faults.length === 0) throw error;
    const faults = error.faults.map((fault) => located(files, fault));
    note('Nothing was stored.');
    throw new Refusal(error.kind, error.code, describeFault(faults[0]!), faults);
  }
}
