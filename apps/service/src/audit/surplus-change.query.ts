import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import { across, record, Refusal } from '#basics';
import { checkedPages, EventStore } from '#event-store';
import { DEFAULT_KEY_RATES, type Ledger, portfolioIn, publicationsOf } from '#portfolio';
import { type SurplusChange, SurplusTracer } from '#risk';
import { factOfRow, foldedAt } from '../journal/fold.js';
import { History } from '../journal/history.js';
import { knowledgeFields } from '../journal/moment.js';
import { pacedQueue } from '../journal/pace.js';

export const surplusChangeRequestSchema = record({
  fromPosition: knowledgeFields.position.describe('By default, just before the first curve of the last valuation date'),
  toPosition: knowledgeFields.position.describe('By default, the end of the log'),
  fromTime: knowledgeFields.knownAt.describe('In place of fromPosition: what was known at this time'),
  toTime: knowledgeFields.knownAt.describe('In place of toPosition: what was known at this time'),
}).check(
  across((request, fault) => {
    for (const end of ['from', 'to'] as const) {
      if (request[`${end}Position`] !== undefined && request[`${end}Time`] !== undefined)
        fault([`${end}Time`], 'Give each end as a position or as a time, not both.');
    }
  }),
);

/** The position just before the first curve of the valuation date. */
function startOfDay(ledger: Ledger, portfolio: string): number {
  const publications = publicationsOf(ledger, portfolioIn(ledger, portfolio).terms.curve);
  return (publications.find(({ date }) => date === publications.at(-1)!.date)?.position ?? 1) - 1;
}

export class SurplusChangeQuery extends Query<SurplusChange> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof surplusChangeRequestSchema>,
    readonly mostSeconds = Infinity,
  ) {
    super();
  }
}

@QueryHandler(SurplusChangeQuery)
export class SurplusChangeHandler implements IQueryHandler<SurplusChangeQuery> {
  private readonly inTurn = pacedQueue('explanations', 8);

  constructor(
    private readonly history: History,
    private readonly store: EventStore,
  ) {}

  execute({ portfolio, request, mostSeconds }: SurplusChangeQuery): Promise<SurplusChange> {
    const { store } = this;
    const { fromPosition, fromTime, toPosition, toTime } = request;
    return this.inTurn(mostSeconds, async (pace) => {
      const { to, keyRates, usualStart } = await this.history.read(
        { position: toPosition, knownAt: toTime },
        ({ ledger }) => ({
          to: ledger.position,
          keyRates: portfolioIn(ledger, portfolio).policy?.keyRates ?? DEFAULT_KEY_RATES,
          usualStart: startOfDay(ledger, portfolio),
        }),
      );
      const from =
        fromTime === undefined
          ? (fromPosition ?? usualStart)
          : await store.reading((log) => log.positionKnownAt(fromTime));
      if (from > to) {
        const message = `The span starts at position ${from}, after its end at ${to}. Give the earlier one first.`;
        throw Refusal.at(fromTime === undefined ? 'fromPosition' : 'fromTime', 'invalid-field', message);
      }
      const start = await foldedAt(store, from, pace);
      const tracer = new SurplusTracer(start.state, portfolio, keyRates);
      await pace.walk(checkedPages(store, start, to), (row) => tracer.fold(factOfRow(row), row));
      return tracer.finish();
    });
  }
}
