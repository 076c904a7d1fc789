import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { record } from '#basics';
import { type Draft, jobFor, type Proposal, type Scope, SCOPES, SOLVER_NAMES, type SolverName } from '#optimizer';
import { ownSubmission, proposalIn, type ProposalRecord } from '#portfolio';
import { withStaleCurves } from '#risk';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { Journal } from '../journal/journal.js';
import { VERSION } from '../version.js';
import { lifeOf, ProposalReader } from './proposal-reader.js';
import { Solving } from './solving.js';

export const proposeRequestSchema = record({
  solver: z.enum(SOLVER_NAMES).default('highs'),
  scope: z.enum(SCOPES).default('both'),
});

export function recordDraft(batch: Batch, draft: Draft, actor: string): ProposalRecord {
  const id = `P-${batch.head.position + 1}`;
  const [before, after] = [draft.before, draft.after].map((report) => withStaleCurves(report, batch.ledger, batch.now));
  batch.add(ownSubmission(id, 'proposal.made', { id, engine: VERSION, ...draft, before, after }), actor);
  return proposalIn(batch.ledger, id);
}

export class ProposeCommand extends Command<Proposal> {
  constructor(
    readonly portfolio: string,
    readonly solver: SolverName,
    readonly actor: string,
    readonly scope: Scope = 'both',
  ) {
    super();
  }
}

@CommandHandler(ProposeCommand)
export class ProposeHandler implements ICommandHandler<ProposeCommand> {
  constructor(
    private readonly journal: Journal,
    private readonly solving: Solving,
    private readonly appender: Appender,
    private readonly reader: ProposalReader,
  ) {}

  async execute({ portfolio, solver, actor, scope }: ProposeCommand): Promise<Proposal> {
    const draft = await this.solving.solve(solver, () =>
      this.journal.read(({ ledger }) => jobFor(ledger, portfolio, solver, scope)),
    );
    const life = await this.appender.append({
      identities: [],
      decide: (batch) => lifeOf(batch.ledger, recordDraft(batch, draft, actor)),
    });
    return this.reader.readOne(life);
  }
}
