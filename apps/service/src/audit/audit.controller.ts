import { Controller, Get, Param, Query, StreamableFile } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { type SurplusChange, surplusChangeSchema } from '#risk';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { knowledgeSchema } from '../journal/moment.js';
import { MOST_REQUEST_SECONDS } from '../journal/pace.js';
import { ModelQuery, modelRequestSchema } from './model.query.js';
import { type Replay, ReplayQuery, replayRequestSchema, replaySchema } from './replay.query.js';
import { type Reproduction, reproductionSchema } from './reproduce.js';
import { ReproduceQuery, reproduceRequestSchema } from './reproduce.query.js';
import { SurplusChangeQuery, surplusChangeRequestSchema } from './surplus-change.query.js';
import { type Trail, trailSchema } from './trail.js';
import { TrailQuery } from './trail.query.js';
import { type Verification, verificationSchema, VerifyQuery, verifyRequestSchema } from './verify.query.js';

@Controller('v1')
export class AuditController {
  constructor(private readonly queries: QueryBus) {}

  @Get('portfolios/:portfolio/replay')
  @Route('The history of risk by business date', {
    needs: 'reader',
    query: replayRequestSchema,
    response: { Replay: replaySchema },
  })
  replay(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<Replay> {
    return this.queries.execute(new ReplayQuery(portfolio, queryOf(replayRequestSchema, query), MOST_REQUEST_SECONDS));
  }

  @Get('portfolios/:portfolio/surplus-change')
  @Route('Why the surplus changed between two positions or times', {
    needs: 'reader',
    query: surplusChangeRequestSchema,
    response: { SurplusChange: surplusChangeSchema },
  })
  surplusChange(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<SurplusChange> {
    const request = queryOf(surplusChangeRequestSchema, query);
    return this.queries.execute(new SurplusChangeQuery(portfolio, request, MOST_REQUEST_SECONDS));
  }

  @Get('proposals/:proposal/trail')
  @Route("A proposal's cause, policy, inputs, decisions and fills", {
    needs: 'reader',
    query: knowledgeSchema,
    response: { Trail: trailSchema },
  })
  trail(@Param('proposal') proposal: string, @Query() query: unknown): Promise<Trail> {
    return this.queries.execute(new TrailQuery(proposal, queryOf(knowledgeSchema, query), MOST_REQUEST_SECONDS));
  }

  @Get('proposals/:proposal/model.lp')
  @Route("A proposal's model in CPLEX LP format", {
    needs: 'reader',
    query: modelRequestSchema,
    response: 'text/plain',
  })
  async model(@Param('proposal') proposal: string, @Query() query: unknown): Promise<StreamableFile> {
    const text = await this.queries.execute(new ModelQuery(proposal, queryOf(modelRequestSchema, query)));
    return new StreamableFile(Buffer.from(text), {
      type: 'text/plain; charset=us-ascii',
      disposition: 'attachment; filename="model.lp"',
    });
  }

  @Get('verify/proposals')
  @Route('Solve some recorded proposals again, and report any difference', {
    needs: 'reader',
    spansPortfolios: true,
    query: reproduceRequestSchema,
    response: { Reproduction: reproductionSchema },
  })
  reproduce(@Query() query: unknown): Promise<Reproduction> {
    const page = queryOf(reproduceRequestSchema, query);
    return this.queries.execute(new ReproduceQuery(page, { mostSeconds: MOST_REQUEST_SECONDS }));
  }

  @Get('verify')
  @Route('Check the hash chain and the snapshots', {
    needs: 'reader',
    spansPortfolios: true,
    query: verifyRequestSchema,
    response: { Verification: verificationSchema },
  })
  verify(@Query() query: unknown): Promise<Verification> {
    return this.queries.execute(new VerifyQuery(queryOf(verifyRequestSchema, query).expectHead));
  }
}
