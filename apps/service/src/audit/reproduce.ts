import { deserialize } from 'node:v8';
import { z } from 'zod';
import { getOrAdd, orRefusal, Refusal } from '#basics';
import type { EventRow } from '#event-store';
import {
  differenceSchema,
  differencesOf,
  type Draft,
  draftSchema,
  figuresHold,
  type Job,
  jobFor,
  type Optimizer,
} from '#optimizer';
import { evolve, type Ledger } from '#portfolio';
import { factOfRow } from '../journal/fold.js';
import type { Pace } from '../journal/pace.js';
import { VERSION } from '../version.js';

const MOST_DIFFERENCES_SHOWN = 10;

const OUTCOMES = ['reproduced', 'engine-changed', 'mismatch', 'unsolved'] as const;

const findingSchema = z.object({
  id: z.string(),
  portfolio: z.string(),
  position: z.int().describe('Of its event'),
  engine: z.string().nullable().describe('The version that it says made it'),
  outcome: z.enum(OUTCOMES),
  figuresHold: z
    .boolean()
    .optional()
    .describe('For a changed engine: whether the log and the recorded trades still give the recorded figures'),
  differences: z.array(differenceSchema).describe('The first few'),
  reason: z.string().optional(),
});
type Finding = z.output<typeof findingSchema>;

export const reproductionSchema = z.object({
  ok: z.boolean().describe('Every one was reproduced, or comes from another engine and has figures that hold'),
  engine: z.string(),
  counts: z.record(z.enum(OUTCOMES), z.int()),
  proposals: z.array(findingSchema),
  next: z.int().optional().describe('Where more are left, the `after` that reads on'),
});
export type Reproduction = z.output<typeof reproductionSchema>;

/** What must be known of a proposal before the fold reaches its event: the question that it says it answered. */
export type Claim = { at: number } & (
  Pick<Draft, 'portfolio' | 'position' | 'solver' | 'scope'> | { position?: never }
);

export function claimOf({ position: at, data }: EventRow): Claim {
  const { data: question } = draftSchema
    .pick({ portfolio: true, position: true, solver: true, scope: true })
    .safeParse(JSON.parse(data));
  return question && question.position >= 0 && question.position < at ? { at, ...question } : { at };
}

type Answer = { job: Job; draft: Draft } | { job?: Job; refusal: Refusal };

function findingOf(row: EventRow, answer: Answer | undefined): Finding {
  const data = JSON.parse(row.data) as { id: string; portfolio: string; engine?: unknown };
  const engine = typeof data.engine === 'string' ? data.engine : null;
  const about = { id: data.id, portfolio: data.portfolio, position: row.position, engine, differences: [] };
  const { data: recorded } = draftSchema.safeParse(data);
  if (!answer || !recorded || engine === null)
    return { ...about, outcome: 'mismatch', reason: 'No version of Ballast records a proposal in this form.' };
  if ('refusal' in answer && answer.refusal.kind === 'unavailable')
    return { ...about, outcome: 'unsolved', reason: answer.refusal.message };

  const isOther = engine !== VERSION;
  const found =
    'draft' in answer
      ? { differences: differencesOf(recorded, answer.draft, isOther).slice(0, MOST_DIFFERENCES_SHOWN) }
      : { reason: `It is now refused. ${answer.refusal.message}` };
  if (found.differences?.length === 0) return { ...about, outcome: 'reproduced' };
  if (!isOther) return { ...about, outcome: 'mismatch', ...found };
  // Whoever forges a proposal can also forge its version, so another version is not excuse enough.
  const holds = answer.job !== undefined && figuresHold(deserialize(answer.job.ledger) as Ledger, recorded);
  return { ...about, outcome: 'engine-changed', figuresHold: holds, ...found };
}

const foldRow = (ledger: Ledger, row: EventRow): void => void evolve(ledger, factOfRow(row), row);

export interface Means {
  workers: readonly Optimizer[];
  pace: Pace;
  /** For events that have not met the rules in this database. */
  fold?: (ledger: Ledger, row: EventRow) => void;
  progress?: ((done: number, all: number) => void) | undefined;
}

/** Solves each claim again in one forward fold, which runs on while the workers solve. The pages follow the ledger. */
export async function reproduce(
  claims: readonly Claim[],
  ledger: Ledger,
  pages: AsyncIterable<EventRow[]>,
  { workers, pace, fold = foldRow, progress }: Means,
): Promise<Reproduction> {
  const byInput = new Map<number | undefined, Claim[]>();
  for (const claim of claims) getOrAdd(byInput, claim.position, () => []).push(claim);
  const wanted = new Set(claims.map(({ at }) => at));
  const answers = new Map<number, Promise<Answer>>();
  const free = workers.map((_worker, index) => Promise.resolve(index));
  const findings: Promise<Finding>[] = [];
  let done = 0;

  const ask = async (claim: Claim) => {
    if (claim.position === undefined) return;
    const job = orRefusal(() => jobFor(ledger, claim.portfolio, claim.solver, claim.scope));
    if (job instanceof Refusal) return void answers.set(claim.at, Promise.resolve({ refusal: job }));
    const index = await Promise.race(free);
    const answer = workers[index]!.solve(() => Promise.resolve(job)).then(
      (draft) => ({ job, draft }),
      (error: unknown) => (error instanceof Refusal ? { job, refusal: error } : Promise.reject(error as Error)),
    );
    free[index] = answer.then(
      () => index,
      () => index,
    );
    answers.set(claim.at, answer);
  };
  const judge = async (row: EventRow, answer: Promise<Answer> | undefined) => {
    const finding = findingOf(row, await answer);
    progress?.(++done, claims.length);
    return finding;
  };

  for (const claim of byInput.get(ledger.position) ?? []) await ask(claim);
  await pace.walk(pages, async (row) => {
    fold(ledger, row);
    if (wanted.has(row.position)) {
      findings.push(judge(row, answers.get(row.position)));
      // A defect is thrown below, once the fold has ended.
      findings.at(-1)!.catch(() => undefined);
      answers.delete(row.position);
    }
    for (const claim of byInput.get(row.position) ?? []) await ask(claim);
  });

  const proposals = await Promise.all(findings);
  const counts = Object.fromEntries(
    OUTCOMES.map((name) => [name, proposals.filter(({ outcome }) => outcome === name).length]),
  );
  const ok = proposals.every(({ outcome, figuresHold }) => outcome === 'reproduced' || figuresHold === true);
  return { ok, engine: VERSION, counts: counts as Reproduction['counts'], proposals };
}
