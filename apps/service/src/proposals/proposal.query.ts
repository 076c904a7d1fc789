import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Proposal } from '#optimizer';
import type { Knowledge } from '../journal/moment.js';
import { ProposalReader } from './proposal-reader.js';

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
  constructor(private readonly reader: ProposalReader) {}

  async execute({ proposal, knowledge }: ProposalQuery): Promise<Proposal> {
    return (await this.reader.find(proposal, knowledge)).proposal;
  }
}
