import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { across, counted, record, Refusal } from '#basics';
import { checkedPages, EventStore } from '#event-store';
import { type Day, dayField } from '#market';
import { evolve, type Portfolio, type PortfolioTerms, portfolioIn, publicationsOf } from '#portfolio';
import {
  KnownThen,
  restatementSchema,
  type RiskHistory,
  riskReport,
  riskReportSchema,
  unvaluedDateSchema,
  withStaleCurves,
} from '#risk';
import { boundedQueue } from '#threads';
import { beforeAnyEvent, factOfRow } from '../journal/fold.js';
import { History } from '../journal/history.js';
import { knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { Pace } from './pace.js';

const MOST_DATES = 10_000;

export const replayRequestSchema = record({
  from: dayField.optional().describe("By default, the date of the portfolio's first fact"),
  to: dayField.optional(),
  known: z
    .enum(['now', 'then'])
    .default('now')
    .describe('With all that is known now, or as each date was known at the time'),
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
  known: z.enum(['now', 'then']),
  reports: z
    .array(riskReportSchema)
    .describe("One for each date of the portfolio's curve, as `asOf` gives it at the report's `position`"),
  restated: z.array(restatementSchema).optional().describe('As known then: the dates that are now known otherwise'),
  unvalued: z.array(unvaluedDateSchema).optional().describe('As known then: the dates that had no value at the time'),
});
export type Replay = z.output<typeof replaySchema>;

export function firstDayOf({ statements, trades, movements, blocks }: Portfolio): Day {
  let first = Infinity;
  for (const { date } of [...statements, ...movements, ...[...blocks.values()].flat()]) first = Math.min(first, date);
  for (const { tradeDate } of trades.values()) first = Math.min(first, tradeDate);
  return first;
}

export async function historyOf(known: KnownThen, pace: Pace): Promise<RiskHistory> {
  const history: RiskHistory = { reports: [], restated: [], unvalued: [] };
  for (const { reports, restated, unvalued } of known.dates()) {
    history.reports.push(...reports);
    history.restated.push(...restated);
    history.unvalued.push(...unvalued);
    await pace.keep();
  }
  return history;
}

export class ReplayQuery extends Query<Replay> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof replayRequestSchema>,
    readonly mostSeconds = Infinity,
  ) {
    super();
  }
}

@QueryHandler(ReplayQuery)
export class ReplayHandler implements IQueryHandler<ReplayQuery> {
  private readonly inTurn = boundedQueue('replays', 8);

  constructor(
    private readonly history: History,
    private readonly store: EventStore,
  ) {}

  execute({ portfolio, request, mostSeconds }: ReplayQuery): Promise<Replay> {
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
      const [{ position }, { known }] = [head, request];
      if (known === 'then') {
        const isWanted = (date: Day) => date >= from && date <= to;
        return {
          portfolio,
          position,
          known,
          ...(await this.knownThen(record.terms, isWanted, position, new Pace(mostSeconds))),
        };
      }
      const pace = new Pace();
      const instant = await this.history.instantOf(request);
      const reports = [];
      const book = books.of(portfolio, from);
      for (const date of dates) {
        book.advanceTo(date);
        reports.push(withStaleCurves(riskReport(book.valuation()), books.ledger, instant, date));
        await pace.keep();
      }
      return { portfolio, position, known, reports };
    });
  }

  /** It starts from the first event, since the ledger keeps no trace of a date that was withdrawn. */
  private async knownThen(
    terms: PortfolioTerms,
    isWanted: (date: Day) => boolean,
    position: number,
    pace: Pace,
  ): Promise<RiskHistory> {
    const start = beforeAnyEvent();
    const known = new KnownThen(start.state, terms, isWanted);
    await pace.walk(checkedPages(this.store, start, position), (row) => {
      const fact = factOfRow(row);
      known.before(fact, row);
      known.after(fact, row, evolve(start.state, fact, row));
    });
    return historyOf(known, pace);
  }
}
