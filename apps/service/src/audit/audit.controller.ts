import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { type Replay, ReplayQuery, replayRequestSchema, replaySchema } from './replay.query.js';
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
    return this.queries.execute(new ReplayQuery(portfolio, queryOf(replayRequestSchema, query)));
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
