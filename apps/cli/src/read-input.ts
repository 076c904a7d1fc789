import { createReadStream } from 'node:fs';
import { messageOf, Refusal } from '#basics';

const MOST_FILE_BYTES = 384 * 2 ** 20;

const CAUSES: Partial<Record<string, string>> = {
  ENOENT: 'There is no such file.',
  EISDIR: 'This is a folder. Name the files in it.',
  EACCES: 'This user may not read it.',
};

/** The whole of a file, or of standard input for `-`, up to a bound. */
export async function readInput(file: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === '-' ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 22 })) {
      if ((size += (chunk as Buffer).length) > MOST_FILE_BYTES) break;
      chunks.push(chunk as Buffer);
    }
  } catch (error) {
    throw new Refusal(
      'not-found',
      'unreadable-file',
      CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error),
    );
  }
  if (size <= MOST_FILE_BYTES) return Buffer.concat(chunks);
  throw new Refusal('too-large', 'file-too-large', `A file holds at most ${MOST_FILE_BYTES / 2 ** 20} MiB. Split it.`);
}
