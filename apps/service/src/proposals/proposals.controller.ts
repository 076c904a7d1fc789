import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { type Proposal, proposalSchema } from '#optimizer';
import { Documented } from '../http/openapi.js';
import { ANONYMOUS, jsonOf, queryOf } from '../http/request.js';
import { DecideProposalCommand, decisionRequestSchema, type Verdict } from './decide-proposal.command.js';
import {
  ListProposalsQuery,
  type ProposalList,
  proposalListRequestSchema,
  proposalListSchema,
} from './list-proposals.query.js';
import { ProposalQuery, proposalRequestSchema } from './proposal.query.js';
import { ProposeCommand, proposeRequestSchema } from './propose.command.js';

const response = { Proposal: proposalSchema };
const decision = { body: { Decision: decisionRequestSchema }, response };

@Controller('v1')
export class ProposalsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Post('portfolios/:portfolio/proposals')
  @Documented('Find and record the cheapest trades that meet the targets', {
    body: { ProposalRequest: proposeRequestSchema },
    response,
    status: 201,
  })
  async propose(@Param('portfolio') portfolio: string, @Req() request: Request): Promise<Proposal> {
    const { solver } = await jsonOf(proposeRequestSchema, request);
    return this.commands.execute(new ProposeCommand(portfolio, solver, ANONYMOUS));
  }

  @Get('portfolios/:portfolio/proposals')
  @Documented("A portfolio's proposals", {
    query: proposalListRequestSchema,
    response: { ProposalList: proposalListSchema },
  })
  list(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<ProposalList> {
    return this.queries.execute(new ListProposalsQuery(portfolio, queryOf(proposalListRequestSchema, query)));
  }

  @Get('proposals/:proposal')
  @Documented('One proposal', { query: proposalRequestSchema, response })
  one(@Param('proposal') proposal: string, @Query() query: unknown): Promise<Proposal> {
    return this.queries.execute(new ProposalQuery(proposal, queryOf(proposalRequestSchema, query)));
  }

  @Post('proposals/:proposal/approve')
  @HttpCode(200)
  @Documented('Approve a proposal, if its trades still meet the limits', decision)
  approve(@Param('proposal') proposal: string, @Req() request: Request): Promise<Proposal> {
    return this.decide(proposal, 'approved', request);
  }

  @Post('proposals/:proposal/reject')
  @HttpCode(200)
  @Documented('Reject a proposal, and cancel what is unfilled', decision)
  reject(@Param('proposal') proposal: string, @Req() request: Request): Promise<Proposal> {
    return this.decide(proposal, 'rejected', request);
  }

  private async decide(proposal: string, verdict: Verdict, request: Request): Promise<Proposal> {
    const { reason } = await jsonOf(decisionRequestSchema, request);
    return this.commands.execute(new DecideProposalCommand(proposal, verdict, ANONYMOUS, reason));
  }
}
