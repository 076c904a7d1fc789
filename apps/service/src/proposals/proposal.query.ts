import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { record } from '#basics';
import type { Proposal } from '#optimizer';
import { proposalIn } from '#portfolio';
import { History } from '../journal/history.js';
import { type Knowledge, knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { lifeOf, ProposalReader } from './proposal-reader.js';

export const proposalRequestSchema = record(knowledgeFields).check(oneKnowledge);

export class ProposalQuery extends Query<Proposal> {
  constructor(
    readonly proposal: string,
    readonly knowledge: Knowledge = {},
  ) {
    super();
  }
}

@QueryHandler(ProposalQuery)
export class ProposalHandler implements IQueryHandler<ProposalQuery> {
  constructor(
    private readonly history: History,
    private readonly reader: ProposalReader,
  ) {}

  async execute({ proposal, knowledge }: ProposalQuery): Promise<Proposal> {
    return this.reader.readOne(
      await this.history.read(knowledge, ({ ledger }) => lifeOf(ledger, proposalIn(ledger, proposal))),
    );
  }
}
