import { minorDigits } from '#basics';
import type { CashflowsReport, PositionsReport } from '#risk';
import { figure, type PortfolioList } from '#service';
import { grouped, sections, table } from './format.js';
import { headingText, warningsText } from './risk.js';

export function portfoliosText({ portfolios }: PortfolioList): string {
  if (portfolios.length === 0) return 'There are no portfolios. A portfolio.opened event opens one.';
  const rows = portfolios.map(({ portfolio, currency, curve, date }) => [
    portfolio,
    currency,
    curve,
    date ?? 'no curve yet',
  ]);
  return table(['Portfolio', 'Currency', 'Curve', 'Valuation date'], rows, 4);
}

export function positionsText(report: PositionsReport): string {
  const digits = minorDigits(report.currency);
  const rows = report.positions.map(
    ({ instrument, kind, maturity = '', quantity, price, spreadBp, value, duration, dv01 }) => [
      ...[instrument, kind, maturity, grouped(quantity)],
      // A swap has no price, and is worth too little for a duration to mean anything.
      ...(price === undefined ? ['', '', ''] : [figure(Number(price), 4), figure(spreadBp, 1), figure(duration, 4)]),
      ...[figure(dv01, 0), figure(value, digits)],
    ],
  );
  const total = report.positions.reduce((sum, { value }) => sum + value, Number(report.cash));
  const footer = (name: string, value: string) => [name, ...Array<string>(7).fill(''), value];
  const head = ['Instrument', 'Kind', 'Maturity', 'Quantity', 'Price', 'Spread bp', 'Duration', 'DV01', 'Value'];
  return sections(
    headingText(report),
    table(head, [...rows, footer('Cash', grouped(report.cash, digits)), footer('Assets', figure(total, digits))], 3),
    warningsText(report.warnings),
  );
}

export function cashflowsText(report: CashflowsReport): string {
  const rows = report.cashflows.map(({ date, assets, liabilities, net }) => [
    date,
    ...[assets, liabilities, net].map((amount) => grouped(amount, minorDigits(report.currency))),
  ]);
  return sections(
    headingText(report),
    rows.length > 0 ? table(['Date', 'Assets', 'Liabilities', 'Net'], rows) : 'No flows are due.',
  );
}
