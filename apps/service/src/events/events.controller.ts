import { Controller, Get, HttpCode, Post, Query, Req } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import type { Request } from 'express';
import { Refusal } from '#basics';
import { binaryCloudEvent, readPayload } from '#formats';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { bodyOf, queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { eventSchema } from './event-schema.js';
import { type EventPage, eventPageSchema, ListEventsQuery, pageRequestSchema } from './list-events.query.js';
import { type EventSearch, eventSearchSchema, SearchEventsQuery, searchRequestSchema } from './search-events.query.js';
import { type Receipt, receiptSchema, SubmitEventsCommand } from './submit-events.command.js';

const MOST_BODY_BYTES = 32 * 2 ** 20;
const MOST_BATCH_EVENTS = 100_000;

@Controller('v1/events')
export class EventsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Post()
  @HttpCode(200)
  @Route('Record one event, an array of them, JSON Lines or FIX 4.4: in order, all or nothing', {
    needs: 'writer',
    body: { Event: eventSchema },
    isBatch: true,
    response: { Receipt: receiptSchema },
  })
  async submit(@Called() caller: Caller, @Req() request: Request): Promise<Receipt> {
    const body = await bodyOf(request, MOST_BODY_BYTES);
    if (body.length === 0) throw new Refusal('malformed', 'empty-body', 'The body is empty. Send an event as JSON.');
    const isLines = /ndjson|jsonl/i.test(request.headers['content-type'] ?? '');
    const event = binaryCloudEvent(request.headers, 'ce-', body);
    const payload = event
      ? { inputs: [{ event }] }
      : readPayload(body, MOST_BATCH_EVENTS, isLines ? 'lines' : 'either');
    return this.commands.execute(new SubmitEventsCommand(payload, caller));
  }

  @Get()
  @Route('Read the log', {
    needs: 'reader',
    spansPortfolios: true,
    query: pageRequestSchema,
    response: { EventPage: eventPageSchema },
  })
  list(@Query() query: unknown): Promise<EventPage> {
    const { after, limit } = queryOf(pageRequestSchema, query);
    return this.queries.execute(new ListEventsQuery(after, limit));
  }

  @Get('search')
  @Route('Find events by type, portfolio or text, newest first', {
    needs: 'reader',
    spansPortfolios: true,
    query: searchRequestSchema,
    response: { EventSearch: eventSearchSchema },
  })
  search(@Query() query: unknown): Promise<EventSearch> {
    return this.queries.execute(new SearchEventsQuery(queryOf(searchRequestSchema, query)));
  }
}
