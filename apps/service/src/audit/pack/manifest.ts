import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { isRecord, messageOf, orRefusal, Refusal } from '#basics';
import { decodeText, parseJson } from '#formats';
import { storedEventSchema } from '../../events/stored-event.js';

export const PACK_FORMAT = 'ballast-audit-pack';

/** Raise this only for a change that an older reader would misread, and keep reading every earlier one. */
export const PACK_VERSION = 1;

export const PACK_FILES = { manifest: 'manifest.json', events: 'events.jsonl', report: 'report.html' } as const;

const MOST_MANIFEST_BYTES = 2 ** 16;

const sha256 = storedEventSchema.shape.hash;
const digestSchema = z.object({ bytes: z.int().min(0), sha256 });
export type Digest = z.output<typeof digestSchema>;

const manifestSchema = z.object({
  format: z.literal(PACK_FORMAT),
  version: z.literal(PACK_VERSION),
  engine: z.string(),
  createdAt: z.iso.datetime(),
  createdBy: z.string(),
  head: z.object({ position: z.int().min(0), hash: sha256 }),
  files: z.object({ [PACK_FILES.events]: digestSchema, [PACK_FILES.report]: digestSchema }),
});
export type Manifest = z.output<typeof manifestSchema>;

/** A pack is not what was written. `position` is the first that cannot be trusted, or 0 if no event is at fault. */
export class DamagedPack extends Refusal {
  constructor(
    readonly position: number,
    readonly reason: string,
  ) {
    super(
      'invalid',
      'pack-damaged',
      `The pack is damaged${position > 0 ? ` at position ${position}` : ''}: ${reason}.`,
    );
  }
}

async function startOf(path: string): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(MOST_MANIFEST_BYTES));
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

export async function manifestOf(folder: string): Promise<Manifest> {
  const bytes = await startOf(join(folder, PACK_FILES.manifest)).catch((error: unknown) => {
    const message = `${folder} is not an audit pack, which is a folder with a ${PACK_FILES.manifest}: ${messageOf(error)}`;
    throw new Refusal('not-found', 'not-a-pack', message);
  });
  const read = orRefusal(() => parseJson(decodeText(bytes)));
  if (read instanceof Refusal)
    throw new DamagedPack(0, `${PACK_FILES.manifest} cannot be read. ${read.message.replace(/\.$/, '')}`);
  if (isRecord(read) && read.format === PACK_FORMAT && typeof read.version === 'number' && read.version > PACK_VERSION)
    throw new Refusal(
      'invalid',
      'newer-format',
      `The pack is in version ${read.version}, which a later Ballast wrote. Upgrade Ballast.`,
    );
  const { data, error } = manifestSchema.safeParse(read);
  if (data) return data;
  throw new DamagedPack(0, `${PACK_FILES.manifest} has no valid ${error.issues[0]!.path.join('.') || 'object'}`);
}
