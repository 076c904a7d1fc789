import { EMPTY_HEAD } from '#event-store';
import { emptyLedger } from '#portfolio';
import { Pace } from '../../journal/pace.js';
import type { Settings } from '../../settings.js';
import { AuditSolving } from '../audit-solving.js';
import { type Claim, claimOf, type Means, reproduce, type Reproduction } from '../reproduce.js';
import { EXPECTED_HEAD_MISSING, type Verification } from '../verify.query.js';
import { foldChecked } from './fold-checked.js';
import { DamagedPack, manifestOf } from './manifest.js';
import { packPages } from './read-pack.js';

/** Checks a pack's chain and its files against its manifest. It needs no database. */
export async function verifyPack(folder: string, expectHead?: string): Promise<Verification> {
  try {
    const manifest = await manifestOf(folder);
    let expectedAt = expectHead === EMPTY_HEAD.hash ? 0 : undefined;
    for await (const page of packPages(folder, manifest))
      expectedAt ??= page.find(({ hash }) => hash === expectHead)?.position;
    if (expectHead !== undefined && expectedAt === undefined)
      throw new DamagedPack(manifest.head.position + 1, EXPECTED_HEAD_MISSING);
    return { ok: true, ...manifest.head, ...(expectedAt !== undefined && { expectedAt }) };
  } catch (error) {
    if (error instanceof DamagedPack) return { ok: false, position: error.position, reason: error.reason };
    throw error;
  }
}

/** Solves a pack's proposals again, from its events alone. */
export async function reproducePack(
  folder: string,
  settings: Settings,
  { workerCount, progress }: { workerCount: number; progress: Means['progress'] },
): Promise<Reproduction> {
  const manifest = await manifestOf(folder);
  const claims: Claim[] = [];
  for await (const page of packPages(folder, manifest))
    for (const row of page) if (row.type === 'proposal.made') claims.push(claimOf(row));
  const solving = new AuditSolving(settings);
  try {
    const means = { workers: solving.workers(workerCount), pace: new Pace(), fold: foldChecked, progress };
    return await reproduce(claims, emptyLedger(), packPages(folder, manifest), means);
  } finally {
    await solving.onModuleDestroy();
  }
}
