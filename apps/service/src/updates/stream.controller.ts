import { Controller, Get, type OnModuleDestroy, Query, Req, Res } from '@nestjs/common';
import { EventBus, ofType } from '@nestjs/cqrs';
import type { Request, Response } from 'express';
import { idField, record, Refusal, validated } from '#basics';
import { portfolioIn } from '#portfolio';
import { Called } from '../access/access.guard.js';
import { Authenticator } from '../access/authenticator.js';
import { Caller } from '../access/caller.js';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import { Journal } from '../journal/journal.js';
import { LogGrewEvent } from '../journal/log-grew.event.js';
import { countField } from '../journal/moment.js';
import { logger } from '../operating/logger.js';
import { Metrics } from '../operating/metrics.js';
import { Settings } from '../settings.js';
import { Stream } from './stream.js';
import { Updates } from './updates.js';

const MOST_STREAMS = 256;

const streamRequestSchema = record({
  portfolio: idField.optional().describe('Only this portfolio'),
  after: countField(0).optional().describe('A position to resume from. The Last-Event-ID header overrides it'),
});

@Controller('v1/stream')
export class StreamController implements OnModuleDestroy {
  private readonly streams = new Set<Stream>();
  private isStopping = false;

  constructor(
    private readonly journal: Journal,
    private readonly updates: Updates,
    private readonly authenticator: Authenticator,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
    eventBus: EventBus,
  ) {
    eventBus.pipe(ofType(LogGrewEvent)).subscribe(() => this.streams.forEach(({ alarm }) => alarm.ring()));
  }

  @Get()
  @Route('Risk, proposals and orders as server-sent events', {
    needs: 'reader',
    query: streamRequestSchema,
    response: 'text/event-stream',
  })
  async stream(
    @Query() query: unknown,
    @Called() caller: Caller,
    @Req() request: Request,
    @Res() response: Response,
  ): Promise<void> {
    const { portfolio, after: asked } = queryOf(streamRequestSchema, query);
    const lastId = request.headers['last-event-id'];
    const after = lastId ? validated(countField(0), lastId, { root: 'Last-Event-ID', kind: 'malformed' }) : asked;
    if (portfolio !== undefined) caller.requirePortfolio(portfolio);
    await this.journal.read(({ ledger }) => {
      if (portfolio !== undefined) portfolioIn(ledger, portfolio);
      if (after === undefined || after <= ledger.position) return;
      throw Refusal.at(
        'Last-Event-ID',
        'position-ahead',
        `The log ends at position ${ledger.position}. Connect afresh.`,
      );
    });
    if (this.isStopping) throw new Refusal('unavailable', 'stopping', 'Ballast is stopping. Try again.');
    if (this.streams.size >= MOST_STREAMS)
      throw new Refusal('unavailable', 'busy', `${MOST_STREAMS} streams are already open.`);
    if (request.method === 'HEAD' || response.destroyed) return void response.end();

    const wanted = async () => {
      const present = await this.authenticator.callerOf(request.headers);
      return (id: string) => present.sees(id) && id === (portfolio ?? id);
    };
    const slowReaderMs = 1_000 * this.settings.variables.BALLAST_SLOW_READER_SECONDS;
    const stream = new Stream(response, this.journal, this.updates, slowReaderMs);
    this.metrics.streams.set(this.streams.add(stream).size);
    try {
      await stream.run({ after, wanted });
      response.end();
    } catch (error) {
      const isExpected = error instanceof Refusal || (error instanceof Error && error.name === 'AbortError');
      logger[isExpected ? 'debug' : 'error']({ part: 'stream', err: error }, 'A stream ended');
      if (response.writableNeedDrain) response.destroy();
      else response.end();
    } finally {
      this.streams.delete(stream);
      this.metrics.streams.set(this.streams.size);
    }
  }

  onModuleDestroy(): void {
    this.isStopping = true;
    for (const stream of this.streams) stream.end();
  }
}
