import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { compareText } from '#basics';
import { dayText } from '#market';
import { publicationInForce } from '#portfolio';
import { History } from '../journal/history.js';
import type { Moment } from '../journal/moment.js';

export const portfolioListSchema = z.object({
  position: z.int(),
  portfolios: z.array(
    z.object({
      portfolio: z.string(),
      currency: z.string(),
      curve: z.string(),
      liabilityCurve: z.string(),
      swapCurve: z.string(),
      date: z.iso.date().nullable().describe('The valuation date, or null until its curve is published'),
    }),
  ),
});
export type PortfolioList = z.output<typeof portfolioListSchema>;

export class ListPortfoliosQuery extends Query<PortfolioList> {
  constructor(readonly moment: Moment = {}) {
    super();
  }
}

@QueryHandler(ListPortfoliosQuery)
export class ListPortfoliosHandler implements IQueryHandler<ListPortfoliosQuery> {
  constructor(private readonly history: History) {}

  execute({ moment }: ListPortfoliosQuery): Promise<PortfolioList> {
    return this.history.read(moment, ({ ledger }) => {
      const portfolios = [...ledger.portfolios.values()].map(({ terms }) => {
        const publication = publicationInForce(ledger, terms.curve, moment.asOf);
        return { ...terms, date: publication ? dayText(publication.date) : null };
      });
      return {
        position: ledger.position,
        portfolios: portfolios.sort((a, b) => compareText(a.portfolio, b.portfolio)),
      };
    });
  }
}
