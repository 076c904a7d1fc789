import { availableParallelism } from 'node:os';
import {
  ReproduceQuery,
  reproducePack,
  type Reproduction,
  verifyPack,
  VerifyQuery,
  verifyRequestSchema,
} from '#service';
import type { Context } from './context.js';
import { EXIT } from './output.js';
import { folderOf } from './packs.js';
import { withCount } from './progress.js';
import { sections } from './tables/format.js';
import { reproductionText, verificationText } from './tables/index.js';

const MOST_WORKERS = 4;

function reproduce(context: Context, pack: string | undefined): Promise<Reproduction> {
  return withCount('Proposals solved again', (progress) => {
    const means = { workerCount: Math.min(MOST_WORKERS, availableParallelism()), progress };
    return pack === undefined
      ? context.ask(new ReproduceQuery({ after: 0, limit: Infinity }, means))
      : reproducePack(folderOf(pack), context.settings('refuse'), means);
  });
}

/** Checks a pack if one is named, and otherwise the database. */
export async function verify(context: Context, pack: string | undefined, withProposals: boolean): Promise<void> {
  const { expectHead } = context.options(verifyRequestSchema, {}, ['proposals']);
  const chain = await (pack === undefined
    ? context.ask(new VerifyQuery(expectHead))
    : verifyPack(folderOf(pack), expectHead));
  const reproduction = withProposals && chain.ok ? await reproduce(context, pack) : undefined;
  const ok = chain.ok && reproduction?.ok !== false;
  if (!ok) process.exitCode = EXIT.refused;
  await context.show({ ...chain, ok, reproduction }, () =>
    sections(
      verificationText(chain, pack === undefined ? 'log' : 'pack'),
      reproduction && reproductionText(reproduction),
    ),
  );
}
