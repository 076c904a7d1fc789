import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { type BondAnswer, bondAnswerSchema, bondQuestionSchema, calculateBond } from '#instruments';
import { type InstrumentReport, instrumentReportSchema } from '#risk';
import { jsonOf, queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { InstrumentQuery, instrumentRequestSchema } from './instrument.query.js';

@Controller('v1')
export class InstrumentsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('instruments/:instrument')
  @Route("An instrument's terms, price and risk on a curve", {
    needs: 'reader',
    query: instrumentRequestSchema,
    response: { InstrumentReport: instrumentReportSchema },
  })
  instrument(@Param('instrument') instrument: string, @Query() query: unknown): Promise<InstrumentReport> {
    return this.queries.execute(new InstrumentQuery(instrument, queryOf(instrumentRequestSchema, query)));
  }

  @Post('calculate/bond')
  @HttpCode(200)
  @Route("A bond's price from its yield, or its yield from its price. Nothing is stored", {
    needs: 'reader',
    body: { BondQuestion: bondQuestionSchema },
    response: { BondAnswer: bondAnswerSchema },
  })
  async calculate(@Req() request: Request): Promise<BondAnswer> {
    return calculateBond(await jsonOf(bondQuestionSchema, request));
  }
}
