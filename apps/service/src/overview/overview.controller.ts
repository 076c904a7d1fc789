import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { knowledgeSchema, momentSchema } from '../journal/moment.js';
import { type Curves, CurvesQuery, curvesSchema } from './curves.query.js';
import { HeadQuery, type LogHead, logHeadSchema } from './head.query.js';
import { type Overview, OverviewQuery, overviewRequestSchema, overviewSchema } from './overview.query.js';
import { type PolicyInForce, policyInForceSchema, PolicyQuery } from './policy.query.js';

@Controller('v1')
export class OverviewController {
  constructor(private readonly queries: QueryBus) {}

  @Get('overview')
  @Route('Each portfolio against its limits, those in breach first', {
    needs: 'reader',
    query: overviewRequestSchema,
    response: { Overview: overviewSchema },
  })
  overview(@Query() query: unknown, @Called() caller: Caller): Promise<Overview> {
    return this.queries.execute(new OverviewQuery(queryOf(overviewRequestSchema, query), caller));
  }

  @Get('head')
  @Route("The log's last event, now or at an earlier position or time", {
    needs: 'reader',
    query: knowledgeSchema,
    response: { LogHead: logHeadSchema },
  })
  head(@Query() query: unknown): Promise<LogHead> {
    return this.queries.execute(new HeadQuery(queryOf(knowledgeSchema, query)));
  }

  @Get('portfolios/:portfolio/curves')
  @Route('The curves in force, as quoted and as fitted', {
    needs: 'reader',
    query: momentSchema,
    response: { Curves: curvesSchema },
  })
  curves(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<Curves> {
    return this.queries.execute(new CurvesQuery(portfolio, queryOf(momentSchema, query)));
  }

  @Get('portfolios/:portfolio/policy')
  @Route('The policy in force', {
    needs: 'reader',
    query: knowledgeSchema,
    response: { PolicyInForce: policyInForceSchema },
  })
  policy(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<PolicyInForce> {
    return this.queries.execute(new PolicyQuery(portfolio, queryOf(knowledgeSchema, query)));
  }
}
