import { Controller, Get, Param, Query } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import {
  type CashflowsReport,
  cashflowsReportSchema,
  type PositionsReport,
  positionsReportSchema,
  type RiskReport,
  riskReportSchema,
} from '#risk';
import { Documented } from '../http/openapi.js';
import { queryOf } from '../http/request.js';
import { momentSchema } from '../journal/moment.js';
import { ListPortfoliosQuery, type PortfolioList, portfolioListSchema } from './list-portfolios.query.js';
import { PortfolioReportQuery } from './portfolio-report.query.js';

@Controller('v1/portfolios')
export class PortfoliosController {
  constructor(private readonly queries: QueryBus) {}

  @Get()
  @Documented('List the portfolios', { query: momentSchema, response: { PortfolioList: portfolioListSchema } })
  list(@Query() query: unknown): Promise<PortfolioList> {
    return this.queries.execute(new ListPortfoliosQuery(queryOf(momentSchema, query)));
  }

  @Get(':portfolio/risk')
  @Documented('Gaps, key rates and breaches', { query: momentSchema, response: { RiskReport: riskReportSchema } })
  risk(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<RiskReport> {
    return this.queries.execute(new PortfolioReportQuery('risk', portfolio, queryOf(momentSchema, query)));
  }

  @Get(':portfolio/positions')
  @Documented('Holdings and cash', { query: momentSchema, response: { Positions: positionsReportSchema } })
  positions(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<PositionsReport> {
    return this.queries.execute(new PortfolioReportQuery('positions', portfolio, queryOf(momentSchema, query)));
  }

  @Get(':portfolio/cashflows')
  @Documented('Future flows by date', { query: momentSchema, response: { Cashflows: cashflowsReportSchema } })
  cashflows(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<CashflowsReport> {
    return this.queries.execute(new PortfolioReportQuery('cashflows', portfolio, queryOf(momentSchema, query)));
  }
}
