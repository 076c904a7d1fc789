import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { type Frontier, frontierSchema, type Proposal, proposalSchema } from '#optimizer';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { jsonOf, queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { knowledgeSchema } from '../journal/moment.js';
import { CompareQuery, type Comparison, comparisonRequestSchema, comparisonSchema } from './compare.query.js';
import { DecideProposalCommand, decisionRequestSchema, type Verdict } from './decide-proposal.command.js';
import { FrontierQuery, frontierRequestSchema } from './frontier.query.js';
import {
  ListProposalsQuery,
  type ProposalList,
  proposalListRequestSchema,
  proposalListSchema,
} from './list-proposals.query.js';
import { ProposalQuery } from './proposal.query.js';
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
  @Route('Find and record the cheapest trades that meet the targets', {
    needs: 'writer',
    body: { ProposalRequest: proposeRequestSchema },
    response,
    status: 201,
  })
  async propose(
    @Param('portfolio') portfolio: string,
    @Called() caller: Caller,
    @Req() request: Request,
  ): Promise<Proposal> {
    const { solver, scope } = await jsonOf(proposeRequestSchema, request);
    return this.commands.execute(new ProposeCommand(portfolio, solver, caller.actor, scope));
  }

  @Get('portfolios/:portfolio/comparison')
  @Route('The cheapest trades with bonds only, overlay only, and both. Nothing is stored', {
    needs: 'writer',
    query: comparisonRequestSchema,
    response: { Comparison: comparisonSchema },
  })
  compare(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<Comparison> {
    return this.queries.execute(new CompareQuery(portfolio, queryOf(comparisonRequestSchema, query).solver));
  }

  @Get('portfolios/:portfolio/frontier')
  @Route('What each step of tightness in one target costs. Nothing is stored', {
    needs: 'writer',
    query: frontierRequestSchema,
    response: { Frontier: frontierSchema },
  })
  frontier(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<Frontier> {
    return this.queries.execute(new FrontierQuery(portfolio, queryOf(frontierRequestSchema, query)));
  }

  @Get('portfolios/:portfolio/proposals')
  @Route("A portfolio's proposals", {
    needs: 'reader',
    query: proposalListRequestSchema,
    response: { ProposalList: proposalListSchema },
  })
  list(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<ProposalList> {
    return this.queries.execute(new ListProposalsQuery(portfolio, queryOf(proposalListRequestSchema, query)));
  }

  @Get('proposals/:proposal')
  @Route('One proposal', { needs: 'reader', query: knowledgeSchema, response })
  one(@Param('proposal') proposal: string, @Query() query: unknown): Promise<Proposal> {
    return this.queries.execute(new ProposalQuery(proposal, queryOf(knowledgeSchema, query)));
  }

  @Post('proposals/:proposal/approve')
  @HttpCode(200)
  @Route('Approve a proposal, if its trades still meet the limits', { needs: 'approver', ...decision })
  approve(@Param('proposal') proposal: string, @Called() caller: Caller, @Req() request: Request): Promise<Proposal> {
    return this.decide(proposal, 'approved', caller, request);
  }

  @Post('proposals/:proposal/reject')
  @HttpCode(200)
  @Route('Reject a proposal, and cancel what is unfilled', { needs: 'approver', ...decision })
  reject(@Param('proposal') proposal: string, @Called() caller: Caller, @Req() request: Request): Promise<Proposal> {
    return this.decide(proposal, 'rejected', caller, request);
  }

  private async decide(proposal: string, verdict: Verdict, caller: Caller, request: Request): Promise<Proposal> {
    const { reason } = await jsonOf(decisionRequestSchema, request);
    return this.commands.execute(new DecideProposalCommand(proposal, verdict, caller.actor, reason));
  }
}
