import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import type { Ledger } from '#portfolio';
import {
  type CashflowsReport,
  cashflowsReport,
  IncompleteBook,
  type IncompleteReport,
  type PositionsReport,
  positionsReport,
  type RiskReport,
  riskReport,
  type Valuation,
  withStaleCurves,
} from '#risk';
import { waitingWarnings } from '../inbox/waiting-warnings.js';
import { History } from '../journal/history.js';
import type { Moment } from '../journal/moment.js';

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

  async execute(query: PortfolioReportQuery): Promise<Reports[keyof Reports]> {
    const waiting = await waitingWarnings(this.store, query.portfolio, query.moment);
    const report = await this.reportFor(query);
    return 'warnings' in report ? { ...report, warnings: [...report.warnings, ...waiting] } : report;
  }

  private async reportFor({ report: name, portfolio, moment }: PortfolioReportQuery): Promise<Reports[keyof Reports]> {
    const instant = await this.history.instantOf(moment);
    return this.history.read(moment, (books) => {
      try {
        const report = REPORTS[name](books.of(portfolio, moment.asOf).valuation(), books.ledger);
        return 'warnings' in report ? withStaleCurves(report, books.ledger, instant, moment.asOf) : report;
      } catch (error) {
        if (name !== 'risk' || !(error instanceof IncompleteBook)) throw error;
        return withStaleCurves(error.report, books.ledger, instant, moment.asOf);
      }
    });
  }
}
