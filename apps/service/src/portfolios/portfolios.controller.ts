import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import {
  type CashflowsReport,
  cashflowsReportSchema,
  type IncompleteReport,
  incompleteReportSchema,
  type PositionsReport,
  positionsReportSchema,
  type RiskReport,
  riskReportSchema,
} from '#risk';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { momentSchema } from '../journal/moment.js';
import { ListPortfoliosQuery, type PortfolioList, portfolioListSchema } from './list-portfolios.query.js';
import { PortfolioReportQuery } from './portfolio-report.query.js';

@Controller('v1/portfolios')
export class PortfoliosController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Route('List the portfolios', {
    needs: 'reader',
    query: momentSchema,
    response: { PortfolioList: portfolioListSchema },
  })
  async list(@Query() query: unknown, @Called() caller: Caller): Promise<PortfolioList> {
    const { position, portfolios } = await this.queries.execute(new ListPortfoliosQuery(queryOf(momentSchema, query)));
    return { position, portfolios: portfolios.filter(({ portfolio }) => caller.sees(portfolio)) };
  }

  @Get(':portfolio/risk')
  @Route('Gaps, key rates and breaches', {
    needs: 'reader',
    query: momentSchema,
    response: { RiskReport: riskReportSchema.or(incompleteReportSchema) },
  })
  risk(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<RiskReport | IncompleteReport> {
    return this.queries.execute(new PortfolioReportQuery('risk', portfolio, queryOf(momentSchema, query)));
  }

  @Get(':portfolio/positions')
  @Route('Holdings and cash', { needs: 'reader', query: momentSchema, response: { Positions: positionsReportSchema } })
  positions(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<PositionsReport> {
    return this.queries.execute(new PortfolioReportQuery('positions', portfolio, queryOf(momentSchema, query)));
  }

  @Get(':portfolio/cashflows')
  @Route('Future flows by date', {
    needs: 'reader',
    query: momentSchema,
    response: { Cashflows: cashflowsReportSchema },
  })
  cashflows(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<CashflowsReport> {
    return this.queries.execute(new PortfolioReportQuery('cashflows', portfolio, queryOf(momentSchema, query)));
  }
}
