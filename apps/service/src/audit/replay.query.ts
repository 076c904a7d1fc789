import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { across, counted, record, Refusal } from '#basics';
import { type Day, dayField } from '#market';
import { type Portfolio, portfolioIn, publicationsOf } from '#portfolio';
import { riskReport, riskReportSchema, withStaleCurves } from '#risk';
import { boundedQueue } from '../bounded-queue.js';
import { History } from '../journal/history.js';
import { knowledgeFields, oneKnowledge } from '../journal/moment.js';

const MOST_DATES = 10_000;

export const replayRequestSchema = record({
  from: dayField.optional().describe("By default, the date of the portfolio's first fact"),
  to: dayField.optional(),
  ...knowledgeFields,
})
  .check(oneKnowledge)
  .check(
    across(({ from = -Infinity, to = Infinity }, fault) => {
      if (to < from) fault(['to'], 'The range ends before it starts.');
    }),
  );

export const replaySchema = z.object({
  portfolio: z.string(),
  position: z.int(),
  reports: z.array(riskReportSchema).describe("One for each date of the portfolio's curve, as `asOf` gives it"),
});
export type Replay = z.output<typeof replaySchema>;

function firstDayOf({ statements, trades, movements, blocks }: Portfolio): Day {
  let first = Infinity;
  for (const { date } of [...statements, ...movements, ...[...blocks.values()].flat()]) first = Math.min(first, date);
  for (const { tradeDate } of trades.values()) first = Math.min(first, tradeDate);
  return first;
}

export class ReplayQuery extends Query<Replay> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof replayRequestSchema>,
  ) {
    super();
  }
}

@QueryHandler(ReplayQuery)
export class ReplayHandler implements IQueryHandler<ReplayQuery> {
  private readonly inTurn = boundedQueue('replays', 8);

  constructor(private readonly history: History) {}

  execute({ portfolio, request }: ReplayQuery): Promise<Replay> {
    return this.inTurn(async () => {
      const { books, head } = await this.history.frozen(request);
      const record = portfolioIn(books.ledger, portfolio);
      const { from = firstDayOf(record), to = Infinity } = request;
      const published = publicationsOf(books.ledger, record.terms.curve).map(({ date }) => date);
      const dates = new Set(published.filter((date) => date >= from && date <= to));
      if (dates.size > MOST_DATES) {
        throw new Refusal(
          'too-large',
          'too-many-dates',
          `A replay covers at most ${counted(MOST_DATES, 'date')}. Narrow it.`,
        );
      }
      const instant = await this.history.instantOf(request);
      const reports = [];
      const book = books.of(portfolio, from);
      for (const date of dates) {
        book.advanceTo(date);
        reports.push(withStaleCurves(riskReport(book.valuation()), books.ledger, instant, date));
        await yieldToOthers();
      }
      return { portfolio, position: head.position, reports };
    });
  }
}
