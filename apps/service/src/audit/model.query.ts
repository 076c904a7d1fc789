import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { record } from '#basics';
import { jobFor, type Proposal } from '#optimizer';
import { History } from '../journal/history.js';
import { ProposalReader } from '../proposals/proposal-reader.js';
import { VERSION } from '../version.js';
import { AuditSolving } from './audit-solving.js';

export const modelRequestSchema = record({
  lots: z.enum(['whole', 'fractional']).default('whole').describe('With fractional lots, the optimum is `lowerBound`'),
});

function headingOf(
  { id, portfolio, date, position, engine, cost, lowerBound, conflict }: Proposal,
  hash: string,
): string[] {
  const found =
    conflict.length > 0 ? 'no trades that meet the targets' : `a cost of ${cost}, and a lower bound of ${lowerBound}`;
  return [
    `Proposal ${id} for ${JSON.stringify(portfolio)} on ${date}, as Ballast ${VERSION} states it.`,
    `Its inputs are the log up to position ${position}, hash ${hash}.`,
    `Ballast ${engine} recorded ${found}.`,
  ];
}

export class ModelQuery extends Query<string> {
  constructor(
    readonly proposal: string,
    readonly request: z.output<typeof modelRequestSchema>,
  ) {
    super();
  }
}

@QueryHandler(ModelQuery)
export class ModelHandler implements IQueryHandler<ModelQuery> {
  constructor(
    private readonly history: History,
    private readonly reader: ProposalReader,
    private readonly solving: AuditSolving,
  ) {}

  async execute({ proposal: id, request }: ModelQuery): Promise<string> {
    const { proposal } = await this.reader.find(id);
    const { portfolio, position, solver, scope } = proposal;
    const { books, head } = await this.history.frozen({ position });
    const wanted = { heading: headingOf(proposal, head.hash), isRelaxed: request.lots === 'fractional' };
    return this.solving.workers(1)[0]!.lpFile(jobFor(books.ledger, portfolio, solver, scope), wanted);
  }
}
