import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, record } from '#basics';
import { proposalSchema } from '#optimizer';
import { portfolioIn, PROPOSAL_STATUSES, proposalIn, proposalStatus } from '#portfolio';
import { History } from '../journal/history.js';
import { countField, momentFields, oneKnowledge } from '../journal/moment.js';
import { lifeOf, ProposalReader } from './proposal-reader.js';

export const proposalListRequestSchema = record({
  status: z.enum(PROPOSAL_STATUSES).optional(),
  before: idField.optional().describe('A proposal id. Only proposals made before it are listed'),
  limit: countField(1, 1_000).default(200),
  ...momentFields,
}).check(oneKnowledge);

export const proposalListSchema = z.object({
  proposals: z.array(proposalSchema).describe('The latest `limit` of them, oldest first'),
  total: z.int().describe('How many match'),
});
export type ProposalList = z.output<typeof proposalListSchema>;

export class ListProposalsQuery extends Query<ProposalList> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof proposalListRequestSchema>,
  ) {
    super();
  }
}

@QueryHandler(ListProposalsQuery)
export class ListProposalsHandler implements IQueryHandler<ListProposalsQuery> {
  constructor(
    private readonly history: History,
    private readonly reader: ProposalReader,
  ) {}

  async execute({ portfolio, request }: ListProposalsQuery): Promise<ProposalList> {
    const { status, before, limit, asOf = Infinity } = request;
    const { lives, total } = await this.history.read(request, ({ ledger }) => {
      const end = before === undefined ? Infinity : proposalIn(ledger, before).position;
      const matching = portfolioIn(ledger, portfolio)
        .proposals.map((id) => proposalIn(ledger, id))
        .filter(
          (each) => each.position < end && each.date <= asOf && (!status || proposalStatus(ledger, each) === status),
        );
      return { lives: matching.slice(-limit).map((each) => lifeOf(ledger, each)), total: matching.length };
    });
    return { proposals: await this.reader.read(lives), total };
  }
}
