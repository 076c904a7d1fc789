import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { messageOf } from '#basics';
import { chainedRow, EMPTY_HEAD, type EventRow, type Head } from '#event-store';
import { storedEventSchema } from '../../events/stored-event.js';
import { DamagedPack, type Manifest, PACK_FILES } from './manifest.js';

// No event is larger than the largest file that can be imported.
const MOST_LINE_BYTES = 384 * 2 ** 20;
const NEWLINE = 10;

type Listed = keyof Manifest['files'];

/** A file's bytes. After the last of them it throws unless they are the ones that the manifest lists. */
async function* checkedChunks(folder: string, { files }: Manifest, name: Listed): AsyncGenerator<Buffer> {
  const digest = createHash('sha256');
  let bytes = 0;
  try {
    for await (const chunk of createReadStream(join(folder, name), {
      highWaterMark: 2 ** 20,
    }) as AsyncIterable<Buffer>) {
      digest.update(chunk);
      bytes += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw new DamagedPack(0, `${name} cannot be read: ${messageOf(error)}`);
  }
  if (bytes !== files[name].bytes || digest.digest('hex') !== files[name].sha256)
    throw new DamagedPack(0, `${name} is not the file that the manifest lists`);
}

function whyUnreadable(line: string): string {
  const isSavedAgain = line.endsWith('\r') || /^[\ufeff\ufffd]/.test(line) || line.includes('\0');
  return isSavedAgain
    ? `${PACK_FILES.events} was saved again with other line ends or another encoding. Copy the original as binary`
    : 'the line is not an event as Ballast wrote it';
}

function rowOf(line: string, previous: Head & { recordedAt?: string }): EventRow {
  const damage = (reason: string) => new DamagedPack(previous.position + 1, reason);
  let written: unknown;
  try {
    written = JSON.parse(line);
    // A repeated key could show a reader one figure and give the hash another.
    if (JSON.stringify(written) !== line) written = undefined;
  } catch {
    throw damage(whyUnreadable(line));
  }
  const { data: event } = storedEventSchema.safeParse(written);
  if (!event) throw damage(whyUnreadable(line));
  if (event.position !== previous.position + 1) throw damage('the event was removed or moved');
  const row = chainedRow(previous, event);
  if (row.hash !== event.hash) throw damage('the event was changed');
  if (row.recordedAt < (previous.recordedAt ?? '')) throw damage('its time is earlier than that of the event before');
  return row;
}

/** A pack's events, a page at a time. Only a reader that reaches the end knows that the pack is whole. */
export async function* packPages(folder: string, manifest: Manifest): AsyncGenerator<EventRow[]> {
  const { head, files } = manifest;
  let last = EMPTY_HEAD;
  let [unfinished, unfinishedBytes, bytes]: [Buffer[], number, number] = [[], 0, 0];
  const refuseIfCut = () => {
    if (last.position >= head.position) return;
    throw new DamagedPack(last.position + 1, `the events are cut short, and should run to position ${head.position}`);
  };
  try {
    for await (const chunk of checkedChunks(folder, manifest, PACK_FILES.events)) {
      bytes += chunk.length;
      const end = chunk.lastIndexOf(NEWLINE) + 1;
      if ((unfinishedBytes = (end > 0 ? 0 : unfinishedBytes) + chunk.length - end) > MOST_LINE_BYTES)
        throw new DamagedPack(last.position + 1, 'the line is too long to be an event');
      if (end === 0) {
        unfinished.push(chunk);
        continue;
      }
      const text = Buffer.concat([...unfinished, chunk.subarray(0, end - 1)]).toString();
      unfinished = [chunk.subarray(end)];
      const page = text.split('\n').map((line) => (last = rowOf(line, last)));
      if (last.position > head.position)
        throw new DamagedPack(head.position + 1, "the event lies beyond the manifest's head");
      yield page;
    }
  } catch (error) {
    // The digest says only that something differs. The count of events says what.
    if (error instanceof DamagedPack && error.position === 0 && bytes > 0 && bytes < files[PACK_FILES.events].bytes)
      refuseIfCut();
    throw error;
  }
  refuseIfCut();
  if (unfinishedBytes > 0) throw new DamagedPack(last.position + 1, 'the line is not an event as Ballast wrote it');
  if (last.hash !== head.hash)
    throw new DamagedPack(head.position, 'the event is not the one that the manifest records');
  await finished(Readable.from(checkedChunks(folder, manifest, PACK_FILES.report)).resume());
}
