import { loadTableWriters, type OutputTable } from '#formats';
import {
  type CashflowsReport,
  IncompleteBook,
  type IncompleteReport,
  type PositionsReport,
  type RiskReport,
} from '#risk';
import type { ProposalOrders } from '../proposals/orders.query.js';

export const FILE_FORMATS = ['csv', 'xlsx'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

const exact = (decimal: string | undefined) => (decimal === undefined ? undefined : { decimal });

/** Every row says whose it is and when, so that files can be stacked. */
function headed(
  report: CashflowsReport | PositionsReport | RiskReport,
  { name, head, rows }: OutputTable,
): OutputTable {
  const { portfolio, date, position, currency } = report;
  return {
    name,
    head: ['Portfolio', 'Valuation date', 'Log position', 'Currency', ...head],
    rows: rows.map((row) => [portfolio, { date }, position, currency, ...row]),
  };
}

function riskTable(report: RiskReport): OutputTable {
  const { assets, liabilities, keyRates, breaches, warnings } = report;
  const rows = [
    ['value', '', assets.value, liabilities.value, report.surplus],
    ['cash', '', assets.cash],
    ['fundingRatio', '', null, null, report.fundingRatio],
    ['duration', '', assets.duration, liabilities.duration, report.durationGap],
    ['convexity', '', assets.convexity, liabilities.convexity, report.convexityGap],
    ['dv01', '', assets.dv01, liabilities.dv01, assets.dv01 - liabilities.dv01],
    ...keyRates.map((key) => ['keyRateDuration', key.tenor, key.assets, key.liabilities, key.gap]),
    ...keyRates.map((key) => ['keyRateDv01', key.tenor, null, null, key.dv01]),
    ...breaches.map(({ limit, tenor, name, value, bound, center, reason }) => [
      'breach',
      tenor,
      null,
      null,
      value,
      bound,
      limit,
      name,
      center,
      reason,
    ]),
    ...warnings.map(({ message }) => ['warning', '', null, null, null, null, message]),
  ];
  const head = ['Measure', 'Tenor', 'Assets', 'Liabilities', 'Net', 'Bound', 'Note', 'Name', 'Center', 'Reason'];
  return headed(report, { name: 'Risk', head, rows: rows.map((row) => head.map((_name, column) => row[column])) });
}

function positionsTable(report: PositionsReport): OutputTable {
  const head = [
    'Instrument',
    'Kind',
    'Maturity',
    'Quantity',
    'Price',
    'Spread (bp)',
    'Value',
    'Duration',
    'Convexity',
    'DV01',
  ];
  const rows = report.positions.map((held) => [
    ...[
      held.instrument,
      held.kind,
      held.maturity === undefined ? null : { date: held.maturity },
      exact(held.quantity),
      exact(held.price),
    ],
    ...[held.spreadBp, held.value, held.duration, held.convexity, held.dv01],
  ]);
  const cash = ['Cash', 'cash', null, exact(report.cash), null, null, exact(report.cash), 0, 0, 0];
  return headed(report, { name: 'Positions', head, rows: [...rows, cash] });
}

function cashflowsTable(report: CashflowsReport): OutputTable {
  const rows = report.cashflows.map(({ date, assets, liabilities, net }) => [
    { date },
    exact(assets),
    exact(liabilities),
    exact(net),
  ]);
  return headed(report, { name: 'Cash flows', head: ['Date', 'Assets', 'Liabilities', 'Net'], rows });
}

export function reportTable(report: RiskReport | IncompleteReport | PositionsReport | CashflowsReport): OutputTable {
  // A spreadsheet would sum the empty cells as zero.
  if ('unpriced' in report) throw new IncompleteBook(report);
  return 'keyRates' in report
    ? riskTable(report)
    : 'positions' in report
      ? positionsTable(report)
      : cashflowsTable(report);
}

/** An order is smaller than its trade by what was filled ahead of the approval. */
function costOf({ trades }: ProposalOrders['proposal'], order: ProposalOrders['orders'][number]): number {
  const { cost, quantity } = trades.find(({ instrument }) => instrument === order.instrument)!;
  return cost * (Number(order.quantity) / Number(quantity));
}

export function ordersTable({ proposal, orders }: ProposalOrders): OutputTable {
  const head = [
    'Order id',
    'Proposal',
    'Proposal status',
    'Portfolio',
    'Date',
    'Currency',
    'Instrument',
    'Quantity',
    'Unfilled',
    'Price',
    'Upfront',
    'Cost',
    'Terms',
  ];
  const rows = orders.map((order) => [
    ...[
      order.orderId,
      proposal.id,
      proposal.status,
      order.portfolio,
      { date: order.date },
      order.currency,
      order.instrument,
    ],
    ...[
      exact(order.quantity),
      exact(order.unfilled),
      exact(order.price),
      exact(order.upfront),
      costOf(proposal, order),
      order.terms && JSON.stringify(order.terms),
    ],
  ]);
  return { name: 'Orders', head, rows };
}

export async function fileOf(
  table: OutputTable,
  format: FileFormat,
): Promise<{ mediaType: string; bytes: Uint8Array }> {
  const { mediaType, write } = (await loadTableWriters())[format];
  return { mediaType, bytes: write(table) };
}
