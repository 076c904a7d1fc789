import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { counted, record, Refusal } from '#basics';
import { checkedPages, EventStore } from '#event-store';
import { type Day, dayField } from '#market';
import { evolve, type PortfolioTerms, portfolioIn, publicationsOf } from '#portfolio';
import {
  KnownThen,
  restatementSchema,
  type RiskHistory,
  riskReport,
  riskReportSchema,
  unvaluedDateSchema,
} from '#risk';
import { beforeAnyEvent, factOfRow } from '../journal/fold.js';
import { History } from '../journal/history.js';
import { datesInOrder, knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { type Pace, pacedQueue } from '../journal/pace.js';
import { Feeds, withWarnings } from '../portfolios/feeds.js';
import { firstDayOf, historyOf } from './risk-history.js';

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
  .check(datesInOrder);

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
  private readonly inTurn = pacedQueue('replays', 8);

  constructor(
    private readonly history: History,
    private readonly store: EventStore,
  ) {}

  execute({ portfolio, request, mostSeconds }: ReplayQuery): Promise<Replay> {
    return this.inTurn(mostSeconds, async (pace) => {
      const { books, head } = await this.history.frozen(request);
      const record = portfolioIn(books.ledger, portfolio);
      const { from = firstDayOf(record), to = Infinity } = request;
      const isWanted = (date: Day) => date >= from && date <= to;
      const published = publicationsOf(books.ledger, record.terms.curve).map(({ date }) => date);
      const dates = new Set(published.filter(isWanted));
      if (dates.size > MOST_DATES) {
        throw new Refusal(
          'too-large',
          'too-many-dates',
          `A replay covers at most ${counted(MOST_DATES, 'date')}. Narrow it.`,
        );
      }
      const [{ position }, { known }] = [head, request];
      if (known === 'then')
        return { portfolio, position, known, ...(await this.knownThen(record.terms, isWanted, position, pace)) };

      const feeds = await Feeds.of(this.store, [portfolio], request);
      const reports = [];
      const book = books.of(portfolio, from);
      for (const date of dates) {
        book.advanceTo(date);
        reports.push(withWarnings(riskReport(book.valuation()), feeds.warnings(books.ledger, portfolio, date)));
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
