import { minorDigits, printable } from '#basics';
import type { Draft, Proposal } from '#optimizer';
import { LIMITS, type RiskReport } from '#risk';
import { type Comparison, figure, limitFigure, limitLabel } from '#service';
import { grouped, sections, table } from './format.js';
import { headingText, warningsText } from './risk.js';

function tradesText({ trades, approval, cost, lowerBound, before }: Draft & Pick<Proposal, 'approval'>): string {
  const digits = minorDigits(before.currency);
  const hasPremium = trades.some(({ premium }) => premium !== undefined);
  const hasUpfront = trades.some(({ upfront }) => upfront !== undefined);
  const rows = trades.map((trade) => {
    const [more, less] = trade.price === undefined ? ['Receive fixed', 'Pay fixed'] : ['Buy', 'Sell'];
    return [
      trade.upfront === undefined ? (trade.quantity.startsWith('-') ? less : more) : 'Unwind',
      trade.instrument,
      grouped(trade.quantity.replace('-', '')),
      trade.price === undefined ? '' : figure(Number(trade.price), 4),
      figure(trade.cost, digits),
      ...(hasPremium ? [trade.premium === undefined ? '' : figure(trade.premium, digits)] : []),
      ...(hasUpfront ? [trade.upfront === undefined ? '' : grouped(trade.upfront, digits)] : []),
      ...(approval ? [grouped((trade.filled ?? '0').replace('-', ''))] : []),
    ];
  });
  const above = lowerBound > 0 ? `, ${figure(100 * (cost / lowerBound - 1), 3)}% above` : ', against';
  return sections(
    table(
      [
        'Trade',
        'Instrument',
        'Quantity',
        'Price',
        'Cost',
        ...(hasPremium ? ['Premium'] : []),
        ...(hasUpfront ? ['Upfront'] : []),
        ...(approval ? ['Filled'] : []),
      ],
      rows,
      2,
    ),
    `Cost ${figure(cost, digits)} ${before.currency}${above} the lower bound of ${figure(lowerBound, digits)}.`,
  );
}

function effectText(before: RiskReport, afters: Record<string, RiskReport | undefined>): string {
  const row = (name: string, of: (report: RiskReport) => number | null | undefined, places: number) => [
    name,
    ...[before, ...Object.values(afters)].map((report) => figure(report && of(report), places)),
  ];
  return table(
    ['', 'Before', ...Object.keys(afters)],
    [
      row('Duration gap', ({ durationGap }) => durationGap, 4),
      ...before.keyRates.map(({ tenor }, key) => row(`  ${tenor}`, ({ keyRates }) => keyRates[key]?.gap, 4)),
      row('Convexity gap', ({ convexityGap }) => convexityGap, 2),
      row('Cash', ({ assets }) => assets.cash, 0),
      row('Surplus', ({ surplus }) => surplus, 0),
      row('Limits breached', ({ breaches }) => breaches.length, 0),
    ],
  );
}

function bindingText({ binding }: Proposal): string | false {
  // A whole year of gap, or a single unit of cash, is not the step that anyone would take.
  const steps = { years: 0.01, 'years²': 1, 'years³': 10, '%': 1, currency: 1_000_000, trades: 1, quantity: 1 };
  const rows = binding.map((each) => {
    const { unit, weight } = LIMITS[each.limit];
    const step = unit === 'currency' && weight > LIMITS.minCash.weight ? 10_000 : steps[unit];
    return [limitLabel(each), grouped(String(step)), figure(each.shadowPrice * step, 2)];
  });
  return rows.length > 0 && table(['Binding target', 'Loosened by', 'Saves about'], rows);
}

function conflictText({ conflict, opposing }: Draft): string {
  const rows = conflict.map((each) => [
    limitLabel(each),
    ...[each.target, each.needed, each.loosened].map((value) =>
      LIMITS[each.limit].unit === 'currency' ? limitFigure(each.limit, value) : String(value),
    ),
  ]);
  return sections(
    'No trades in the universe meet all the targets. This is the least loosening that works:',
    table(['Target', 'Set at', 'Loosen by', 'To'], rows),
    opposing.length > 0 && `Loosening these would help too: ${opposing.map(limitLabel).join(', ')}.`,
  );
}

function decisionText(verb: string, decision: Proposal['approval']): string | undefined {
  if (!decision) return undefined;
  return printable(`${verb} by ${decision.actor} at ${decision.at}${decision.reason ? `: ${decision.reason}` : ''}`);
}

export function proposalText(proposal: Proposal): string {
  const { id, portfolio, date, status, solver, position, scope = 'both' } = proposal;
  return sections(
    `Proposal ${id} for ${printable(portfolio)} on ${date} is ${status} (${solver}, ${scope === 'both' ? '' : `${scope} only, `}from position ${position})`,
    decisionText('Approved', proposal.approval),
    decisionText('Rejected', proposal.rejection),
    proposal.explanation?.map(printable).join('\n'),
    status === 'infeasible' && conflictText(proposal),
    proposal.trades.length > 0 &&
      sections(tradesText(proposal), effectText(proposal.before, { After: proposal.after }), bindingText(proposal)),
    warningsText(proposal.before.warnings),
  );
}

export function proposalsText({ proposals, total }: { proposals: Proposal[]; total: number }): string {
  if (total === 0) return 'There are no such proposals.';
  const rows = proposals.map(({ id, date, status, trades, cost, before }) => [
    ...[id, date, status],
    ...[String(trades.length), figure(cost, minorDigits(before.currency))],
  ]);
  return sections(
    table(['Proposal', 'Date', 'Status', 'Trades', 'Cost'], rows, 3),
    total > rows.length && `These are the latest ${rows.length} of ${total}.`,
  );
}

const SCOPE_LABELS = { bonds: 'Bonds only', overlay: 'Overlay only', both: 'Both' };

export function comparisonText({ alternatives }: Comparison): string {
  const { before } = alternatives[0]!;
  const label = ({ scope = 'both' }: Draft) => SCOPE_LABELS[scope];
  const works = ({ status }: Draft) => status !== 'infeasible';
  const summary = [
    ['Status', ...alternatives.map(({ status }) => status)],
    ['Trades', ...alternatives.map(({ trades }) => String(trades.length))],
    ['Cost', ...alternatives.map((each) => figure(works(each) ? each.cost : null, minorDigits(before.currency)))],
  ];
  return sections(
    headingText(before),
    table(['', ...alternatives.map(label)], summary),
    effectText(
      before,
      Object.fromEntries(alternatives.map((each) => [label(each), works(each) ? each.after : undefined])),
    ),
    ...alternatives.map(
      (each) => each.status !== 'unneeded' && `${label(each)}\n${works(each) ? tradesText(each) : conflictText(each)}`,
    ),
    warningsText(before.warnings),
  );
}
