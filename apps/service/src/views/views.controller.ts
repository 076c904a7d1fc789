import { Controller, Get, HttpCode, Param, Post, Query, Req, type Type } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { PLAIN_REPORTS, type ViewName, type ViewReport, VIEWS, whatIfSchema } from '#risk';
import { jsonOf, queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { ViewQuery, viewRequestSchema } from './view.query.js';

function controllersFor(view: ViewName): Type[] {
  const { summary, report } = VIEWS[view];
  const title = view.replace(/(?:^|-)(\w)/g, (_match, letter: string) => letter.toUpperCase());
  const schema = viewRequestSchema(view);
  const route = { needs: 'reader' as const, query: schema, response: { [`${title}View`]: report } };

  @Controller('v1/portfolios')
  class Reading {
    constructor(private readonly queries: QueryBus) {}

    @Get(`:portfolio/${view}`)
    @Route(summary, route)
    view(@Param('portfolio') portfolio: string, @Query() query: unknown): Promise<ViewReport> {
      return this.queries.execute(new ViewQuery(view, portfolio, queryOf(schema, query)));
    }
  }

  @Controller('v1/portfolios')
  class Supposing {
    constructor(private readonly queries: QueryBus) {}

    @Post(`:portfolio/what-if/${view}`)
    @HttpCode(200)
    @Route(`${summary}, after trades or a shift that are not stored`, { ...route, body: { WhatIf: whatIfSchema } })
    async whatIf(
      @Param('portfolio') portfolio: string,
      @Query() query: unknown,
      @Req() request: Request,
    ): Promise<ViewReport> {
      return this.queries.execute(
        new ViewQuery(view, portfolio, queryOf(schema, query), await jsonOf(whatIfSchema, request)),
      );
    }
  }

  // The OpenAPI document makes each operation's id from its controller's name.
  const controllers = view in PLAIN_REPORTS ? [Supposing] : [Reading, Supposing];
  return controllers.map((controller) => Object.defineProperty(controller, 'name', { value: `${title}Controller` }));
}

export const viewControllers = (Object.keys(VIEWS) as ViewName[]).flatMap(controllersFor);
