import type { Tables } from '#event-store';

/** The checkpoint at the end of what was restored. */
const RESTORED = 'restored';

/** The last position that came from an export or a pack, or 0. */
export async function restoredPosition({ checkpoints }: Tables): Promise<number> {
  return (await checkpoints.of(RESTORED)).get('')?.position ?? 0;
}

export async function markRestored({ checkpoints }: Tables, position: number): Promise<void> {
  await checkpoints.advance(RESTORED, new Map([['', { position, digest: '' }]]));
}
