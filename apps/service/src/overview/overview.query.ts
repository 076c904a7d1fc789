import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { compareText, idField, record } from '#basics';
import { EventStore } from '#event-store';
import { portfolioIn } from '#portfolio';
import type { Books } from '#risk';
import type { Caller } from '../access/caller.js';
import { History } from '../journal/history.js';
import { Journal } from '../journal/journal.js';
import { countField, isPresent, type Knowledge, knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { Pace } from '../journal/pace.js';
import { Feeds } from '../portfolios/feeds.js';
import { STATES, type Summary, summaryOf, summarySchema } from './summary.js';

export const overviewRequestSchema = record({
  portfolio: idField.optional().describe('Only this one'),
  search: idField.optional().describe('Only those whose id holds this text, in any case'),
  limit: countField(1, 1_000).default(100),
  ...knowledgeFields,
}).check(oneKnowledge);
type OverviewRequest = z.output<typeof overviewRequestSchema>;

export const overviewSchema = z.object({
  position: z.int().describe('No entry is older than this'),
  total: z.int().describe('How many match'),
  counts: z.record(z.enum(STATES), z.int()).describe('The same, by state'),
  portfolios: z.array(summarySchema).describe('The first `limit`, by state and then by id'),
});
export type Overview = z.output<typeof overviewSchema>;

export class OverviewQuery extends Query<Overview> {
  constructor(
    readonly request: OverviewRequest,
    readonly caller: Caller,
  ) {
    super();
  }
}

@QueryHandler(OverviewQuery)
export class OverviewHandler implements IQueryHandler<OverviewQuery> {
  constructor(
    private readonly history: History,
    private readonly journal: Journal,
    private readonly store: EventStore,
  ) {}

  async execute({ request, caller }: OverviewQuery): Promise<Overview> {
    const { portfolio: only, search = '', limit } = request;
    if (only !== undefined) caller.requirePortfolio(only);
    const { books, position, ids } = await this.history.read(request, (books) => {
      const { ledger } = books;
      const all = only === undefined ? [...ledger.portfolios.keys()] : [portfolioIn(ledger, only).terms.portfolio];
      const isWanted = (id: string) => caller.sees(id) && id.toLowerCase().includes(search.toLowerCase());
      return { books, position: ledger.position, ids: all.filter(isWanted) };
    });
    const summaries = await this.summariesOf(ids, request, books);
    summaries.sort(
      (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || compareText(a.portfolio, b.portfolio),
    );
    const portfolios = summaries.slice(0, limit);
    const counts = STATES.map((state) => [state, summaries.filter((each) => each.state === state).length]);
    return { position, total: ids.length, counts: Object.fromEntries(counts) as Overview['counts'], portfolios };
  }

  /** Many books take long to value, so other work runs in between. */
  private async summariesOf(ids: readonly string[], knowledge: Knowledge, known: Books): Promise<Summary[]> {
    const [feeds, pace] = [await Feeds.of(this.store, ids, knowledge), new Pace()];
    const summaries: Summary[] = [];
    for (const id of ids) {
      const look = (books: Books) => summaryOf(books, id, feeds);
      // The present books move on meanwhile, and only the journal knows when they hold whole batches.
      summaries.push(isPresent(knowledge) ? await this.journal.peek(look) : look(known));
      await pace.keep();
    }
    return summaries;
  }
}
