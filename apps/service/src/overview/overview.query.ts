import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { compareText, idField, record } from '#basics';
import { EventStore } from '#event-store';
import { portfolioIn } from '#portfolio';
import type { Caller } from '../access/caller.js';
import { waitingWarnings } from '../inbox/waiting-warnings.js';
import { History } from '../journal/history.js';
import { countField, knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { STATES, type Summary, summaryOf, summarySchema } from './summary.js';

const LONGEST_TURN_MS = 10;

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
    private readonly store: EventStore,
  ) {}

  async execute({ request, caller }: OverviewQuery): Promise<Overview> {
    const { portfolio: only, search = '', limit } = request;
    if (only !== undefined) caller.requirePortfolio(only);
    const { position, ids } = await this.history.read(request, ({ ledger }) => {
      const all = only === undefined ? [...ledger.portfolios.keys()] : [portfolioIn(ledger, only).terms.portfolio];
      const isWanted = (id: string) => caller.sees(id) && id.toLowerCase().includes(search.toLowerCase());
      return { position: ledger.position, ids: all.filter(isWanted) };
    });
    const summaries = await this.summariesOf(ids, request);
    summaries.sort(
      (a, b) => STATES.indexOf(a.state) - STATES.indexOf(b.state) || compareText(a.portfolio, b.portfolio),
    );
    const portfolios = summaries.slice(0, limit);
    for (const { portfolio, risk } of portfolios) {
      risk?.warnings.push(...(await waitingWarnings(this.store, portfolio, request)));
    }
    const counts = STATES.map((state) => [state, summaries.filter((each) => each.state === state).length]);
    return { position, total: ids.length, counts: Object.fromEntries(counts) as Overview['counts'], portfolios };
  }

  /** Many books take long to value, so other work runs in between. */
  private async summariesOf(ids: readonly string[], request: OverviewRequest): Promise<Summary[]> {
    const instant = await this.history.instantOf(request);
    const summaries: Summary[] = [];
    while (summaries.length < ids.length) {
      await this.history.read(request, (books) => {
        const turnEnds = performance.now() + LONGEST_TURN_MS;
        do summaries.push(summaryOf(books, ids[summaries.length]!, instant));
        while (summaries.length < ids.length && performance.now() < turnEnds);
      });
      await yieldToOthers();
    }
    return summaries;
  }
}
