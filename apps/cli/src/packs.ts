import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Refusal } from '#basics';
import * as service from '#service';
import type { Context } from './context.js';
import { UsageError } from './failure.js';
import { note } from './output.js';
import { withCount } from './progress.js';

/** A pack is named by its folder or by its manifest. */
export const folderOf = (name: string): string =>
  basename(name) === service.PACK_FILES.manifest ? dirname(name) : name;

export function isPack(name: string): boolean {
  return [service.PACK_FILES.manifest, service.PACK_FILES.events].some((file) =>
    existsSync(join(folderOf(name), file)),
  );
}

const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** If a signal ends the work, its folder goes first. The signal is then sent again, so that the caller still sees it. */
async function removingIfEnded<T>(folder: string, work: () => Promise<T>): Promise<T> {
  const stopListening = () => ENDING_SIGNALS.forEach((signal) => process.off(signal, end));
  const end = (signal: NodeJS.Signals) => {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } finally {
      stopListening();
      process.kill(process.pid, signal);
    }
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  try {
    return await work();
  } finally {
    stopListening();
  }
}

export async function writePack(
  context: Context,
  folder: string,
  portfolios: readonly string[] | undefined,
): Promise<void> {
  const manifest = await removingIfEnded(service.partialFolderOf(folder), () =>
    withCount('Events written', (count) =>
      context.ask(new service.WritePackQuery(folder, context.actor, portfolios, count)),
    ),
  );
  await context.show(manifest, () => context.tables.packText(manifest, folder));
}

export async function restorePack(
  context: Context,
  names: readonly string[],
  { dryRun = false, ...others }: { dryRun?: boolean },
): Promise<service.Receipt> {
  if (names.length > 1 || Object.keys(others).length > 0)
    throw new UsageError('Restore a pack by itself, with no option but --dry-run.');
  const folder = folderOf(names[0]!);
  try {
    // It is read twice, so that a damaged pack makes no database and holds no lock.
    const { ok, position, reason = '' } = await service.verifyPack(folder);
    if (!ok) throw new service.DamagedPack(position, reason);
    const { commands } = await context.open(dryRun ? 'pretend' : 'create');
    return await withCount('Events restored', (count) =>
      commands.execute(new service.RestorePackCommand(folder, dryRun, count)),
    );
  } catch (error) {
    if (error instanceof Refusal && error.kind !== 'unavailable') note('Nothing was stored.');
    throw error;
  }
}
