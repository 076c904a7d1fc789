import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Draft, draftSchema, type Job, jobFor, SCOPES, type SolverName } from '#optimizer';
import { staleCurveWarnings, type Warning } from '#risk';
import { Journal } from '../journal/journal.js';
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
  ) {}

  async execute({ portfolio, solver }: CompareQuery): Promise<Comparison> {
    // One copy of the ledger serves all three, so that they differ in nothing but their scope.
    let copy: { job: Job; stale: Warning[] } | undefined;
    const alternatives: Draft[] = [];
    for (const scope of SCOPES) {
      const draft = await this.solving.solve(solver, async () => {
        copy ??= await this.journal.read(({ ledger }) => ({
          job: jobFor(ledger, portfolio, solver),
          stale: staleCurveWarnings(ledger, portfolio, new Date().toISOString()),
        }));
        return { ...copy.job, scope };
      });
      const flagged = (report: Draft['before']) => ({ ...report, warnings: [...report.warnings, ...copy!.stale] });
      alternatives.push({ ...draft, before: flagged(draft.before), after: flagged(draft.after) });
    }
    const { date, position } = alternatives[0]!;
    return { portfolio, date, position, alternatives };
  }
}
