import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EventStore } from '#event-store';
import { type Draft, draftSchema, type Job, jobFor, SCOPES, type SolverName } from '#optimizer';
import type { Warning } from '#risk';
import { Journal } from '../journal/journal.js';
import { Feeds, withWarnings } from '../portfolios/feeds.js';
import { proposeRequestSchema } from './propose.command.js';
import { Solving } from './solving.js';

export const comparisonRequestSchema = proposeRequestSchema.omit({ scope: true });

export const comparisonSchema = z.object({
  portfolio: z.string(),
  date: z.iso.date(),
  position: z.int(),
  alternatives: z.array(draftSchema).describe('What a proposal would be with bonds only, overlay only, and both'),
});
export type Comparison = z.output<typeof comparisonSchema>;

export class CompareQuery extends Query<Comparison> {
  constructor(
    readonly portfolio: string,
    readonly solver: SolverName,
  ) {
    super();
  }
}

@QueryHandler(CompareQuery)
export class CompareHandler implements IQueryHandler<CompareQuery> {
  constructor(
    private readonly journal: Journal,
    private readonly solving: Solving,
    private readonly store: EventStore,
  ) {}

  async execute({ portfolio, solver }: CompareQuery): Promise<Comparison> {
    const feeds = await Feeds.of(this.store, [portfolio]);
    // One copy of the ledger serves all three, so that they differ in nothing but their scope.
    let copy: { job: Job; warnings: Warning[] } | undefined;
    const alternatives: Draft[] = [];
    for (const scope of SCOPES) {
      const draft = await this.solving.solve(solver, async () => {
        copy ??= await this.journal.read(({ ledger }) => ({
          job: jobFor(ledger, portfolio, solver),
          warnings: feeds.warnings(ledger, portfolio),
        }));
        return { ...copy.job, scope };
      });
      const flagged = (report: Draft['before']) => withWarnings(report, copy!.warnings);
      alternatives.push({ ...draft, before: flagged(draft.before), after: flagged(draft.after) });
    }
    const { date, position } = alternatives[0]!;
    return { portfolio, date, position, alternatives };
  }
}
