import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { type BondAnswer, bondAnswerSchema, bondQuestionSchema, calculateBond } from '#instruments';
import { type InstrumentReport, instrumentReportSchema } from '#risk';
import { Documented } from '../http/openapi.js';
import { jsonOf, queryOf } from '../http/request.js';
import { InstrumentQuery, instrumentRequestSchema } from './instrument.query.js';

@Controller('v1')
export class InstrumentsController {
  constructor(private readonly queries: QueryBus) {}

  @Get('instruments/:instrument')
  @Documented("An instrument's terms, price and risk on a curve", {
    query: instrumentRequestSchema,
    response: { InstrumentReport: instrumentReportSchema },
  })
  instrument(@Param('instrument') instrument: string, @Query() query: unknown): Promise<InstrumentReport> {
    return this.queries.execute(new InstrumentQuery(instrument, queryOf(instrumentRequestSchema, query)));
  }

  @Post('calculate/bond')
  @HttpCode(200)
  @Documented("A bond's price from its yield, or its yield from its price. Nothing is stored", {
    body: { BondQuestion: bondQuestionSchema },
    response: { BondAnswer: bondAnswerSchema },
  })
  async calculate(@Req() request: Request): Promise<BondAnswer> {
    return calculateBond(await jsonOf(bondQuestionSchema, request));
  }
}
