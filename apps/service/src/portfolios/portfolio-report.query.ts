import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import type { Ledger } from '#portfolio';
import {
  type Book,
  type CashflowsReport,
  cashflowsReport,
  IncompleteBook,
  type IncompleteReport,
  type PositionsReport,
  positionsReport,
  type RiskReport,
  riskReport,
  type Valuation,
} from '#risk';
import { History } from '../journal/history.js';
import type { Moment } from '../journal/moment.js';
import { Feeds, withWarnings } from './feeds.js';

interface Reports {
  risk: RiskReport | IncompleteReport;
  positions: PositionsReport;
  cashflows: CashflowsReport;
}

const REPORTS: { [Name in keyof Reports]: (valuation: Valuation, ledger: Ledger) => Reports[Name] } = {
  risk: riskReport,
  positions: (valuation, ledger) => positionsReport(ledger, valuation),
  cashflows: cashflowsReport,
};

function reportOf(name: keyof Reports, book: Book, ledger: Ledger): Reports[keyof Reports] {
  try {
    return REPORTS[name](book.valuation(), ledger);
  } catch (error) {
    if (name === 'risk' && error instanceof IncompleteBook) return error.report;
    throw error;
  }
}

export class PortfolioReportQuery<Name extends keyof Reports = keyof Reports> extends Query<Reports[Name]> {
  constructor(
    readonly report: Name,
    readonly portfolio: string,
    readonly moment: Moment = {},
  ) {
    super();
  }
}

@QueryHandler(PortfolioReportQuery)
export class PortfolioReportHandler implements IQueryHandler<PortfolioReportQuery> {
  constructor(
    private readonly history: History,
    private readonly store: EventStore,
  ) {}

  async execute({ report: name, portfolio, moment }: PortfolioReportQuery): Promise<Reports[keyof Reports]> {
    const feeds = await Feeds.of(this.store, [portfolio], moment);
    return this.history.read(moment, (books) => {
      const report = reportOf(name, books.of(portfolio, moment.asOf), books.ledger);
      return withWarnings(report, feeds.warnings(books.ledger, portfolio, moment.asOf));
    });
  }
}
