import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { Refusal } from '#basics';
import * as service from '#service';
import type { Context } from './context.js';
import { UsageError } from './failure.js';
import { EXIT, note } from './output.js';
import { progressLines } from './progress-lines.js';

const MOST_WORKERS = 4;

/** A pack is named by its folder or by its manifest. */
const folderOf = (name: string): string => (basename(name) === service.PACK_FILES.manifest ? dirname(name) : name);

export function isPack(name: string): boolean {
  return [service.PACK_FILES.manifest, service.PACK_FILES.events].some((file) =>
    existsSync(join(folderOf(name), file)),
  );
}

export async function verify(context: Context, pack: string | undefined, withProposals: boolean): Promise<void> {
  const { expectHead } = context.options(service.verifyRequestSchema, {}, ['proposals']);
  const means = {
    workerCount: Math.min(MOST_WORKERS, availableParallelism()),
    progress: progressLines('Proposals solved again'),
  };
  const chain = await (pack === undefined
    ? (await context.open()).queries.execute(new service.VerifyQuery(expectHead))
    : service.verifyPack(folderOf(pack), expectHead));
  const reproduce = async () =>
    pack === undefined
      ? (await context.open()).queries.execute(new service.ReproduceQuery({ after: 0, limit: Infinity }, means))
      : service.reproducePack(folderOf(pack), context.settings('refuse'), means);
  const reproduction = withProposals && chain.ok ? await reproduce() : undefined;
  const ok = chain.ok && reproduction?.ok !== false;
  if (!ok) process.exitCode = EXIT.refused;
  const { verificationText, reproductionText } = context.tables;
  await context.show({ ...chain, ok, reproduction }, () =>
    [
      verificationText(chain, pack === undefined ? 'log' : 'pack'),
      ...(reproduction ? [reproductionText(reproduction)] : []),
    ].join('\n\n'),
  );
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
    return await commands.execute(new service.RestorePackCommand(folder, dryRun, progressLines('Events restored')));
  } catch (error) {
    if (error instanceof Refusal && error.kind !== 'unavailable') note('Nothing was stored.');
    throw error;
  }
}
