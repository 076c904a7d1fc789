import { counted, minorDigits, printable } from '#basics';
import type { SurplusChange } from '#risk';
import type { Reproduction, Trail, TrailEvent } from '#service';
import { figure, grouped, sections, table } from './format.js';
import { limitLabel } from './risk.js';

const PART_LABELS: Record<SurplusChange['parts'][number]['name'], string> = {
  time: 'Time',
  rates: 'Rates',
  spreads: 'Spreads',
  volatility: 'Volatility',
  fixings: 'Fixings',
  trades: 'Trades',
  costs: 'Costs',
  liabilities: 'Liability changes',
  cash: 'Cash moved',
  statements: 'Statements',
  terms: 'Terms and redemptions',
};

export function surplusChangeText({
  portfolio,
  currency,
  from,
  to,
  parts,
  keyRates,
  residual,
  unvalued,
}: SurplusChange): string {
  const row = (label: string, ...amounts: number[]) => [
    label,
    ...amounts.map((each) => figure(each, minorDigits(currency))),
  ];
  const end = ({ position, date, assets, liabilities, surplus }: typeof from) =>
    row(`Position ${position}${date === null ? '' : `, ${date}`}`, assets, liabilities, surplus);
  const change = (
    label: string,
    { assetChange, liabilityChange, surplusChange }: Omit<(typeof parts)[number], 'name'>,
  ) => row(label, assetChange, liabilityChange, surplusChange);
  const rows = parts.flatMap((part) => [
    change(PART_LABELS[part.name], part),
    ...(part.name === 'rates' ? keyRates.map((key) => change(`  ${key.tenor}`, key)) : []),
  ]);
  const isShown = (cells: string[]) => cells.slice(1).some((cell) => /[1-9]/.test(cell));
  return sections(
    `The surplus of ${printable(portfolio)} changed by ${figure(to.surplus - from.surplus, minorDigits(currency))} ${currency}.`,
    table(
      ['', 'Assets', 'Liabilities', 'Surplus'],
      [end(from), ...rows.filter(isShown), ['Residual', '', '', figure(residual, minorDigits(currency))], end(to)],
    ),
    ...unvalued.map(({ fromPosition, toPosition, reason }) =>
      printable(
        `From position ${fromPosition} to ${toPosition} the book had no value, so that change is in the residual. ${reason}`,
      ),
    ),
  );
}

function ordersText({ orders, otherFills }: Trail): string | false {
  const fillRow = (label: string, { quantity, price = '', fees }: Trail['otherFills'][number]) => [
    label,
    '',
    '',
    grouped(quantity),
    price,
    grouped(fees),
  ];
  const rows = orders.flatMap(({ orderId = 'Not sent', instrument, quantity, price, cost, unfilled, fills }) => [
    [orderId, instrument, grouped(unfilled), grouped(quantity), price ?? '', grouped(String(cost))],
    ...fills.map((fill) => fillRow(`  ${fill.tradeId} at ${fill.position}`, fill)),
  ]);
  const others = otherFills.map((fill) =>
    fillRow(`  ${fill.tradeId} at ${fill.position}`, fill).with(1, fill.instrument),
  );
  const all = [...rows, ...(others.length > 0 ? [['Not proposed'], ...others] : [])];
  return all.length > 0 && table(['Order and fills', 'Instrument', 'Unfilled', 'Quantity', 'Price', 'Cost'], all, 2);
}

export function trailText(trail: Trail): string {
  const { proposal, made, cause, breach, policy, inputs, decisions } = trail;
  const steps: [string, TrailEvent | null | undefined][] = [
    ['Policy', policy],
    ...inputs.curves
      .filter(({ curve }, index) => inputs.curves.findIndex((other) => other.curve === curve) === index)
      .map(({ curve, date, event }): [string, TrailEvent] => [`Curve ${curve}, ${date}`, event]),
    ['Statement', inputs.holdings.statement],
    ...inputs.liabilities.map(({ block, event }): [string, TrailEvent] => [`Liabilities ${block}`, event]),
    ['Breach began', breach?.event],
    ['Proposed', made],
    ...decisions.map(({ verdict, event }): [string, TrailEvent] => [
      verdict === 'approved' ? 'Approved' : 'Rejected',
      event,
    ]),
  ];
  const rows = steps
    .flatMap(([label, event]) => (event ? { label, ...event } : []))
    .sort((a, b) => a.position - b.position)
    .map(({ label, type, id, actor, recordedAt, position }) => [label, type, id, actor, recordedAt, String(position)]);
  const began = breach?.event
    ? `The breach of ${breach.breaches.map(limitLabel).join(', ')} began with ${breach.event.type} at position ${breach.event.position}.`
    : breach
      ? 'The breach began too far back to find its event.'
      : 'No limit was breached.';
  const lines = [
    `Proposal ${proposal.id} for ${proposal.portfolio} on ${proposal.date} is ${proposal.status}. Ballast ${proposal.engine} made it with ${proposal.solver}.`,
    `${cause.kind === 'breach' ? 'It was automatic.' : `${made.actor} asked for it.`} ${began}`,
    ...decisions.map(
      ({ verdict, reason, event }) =>
        `${event.actor} ${verdict} it${reason === undefined ? ', with no reason given.' : `: ${reason}`}`,
    ),
    `Its inputs, with ${counted(inputs.holdings.positions.length, 'holding')}, are the log up to position ${inputs.position}:`,
    inputs.hash,
  ];
  return sections(
    lines.map(printable).join('\n'),
    table(['', 'Event', 'Id', 'Actor', 'Recorded', 'Position'], rows, 5),
    ordersText(trail),
  );
}

const MOST_FINDINGS_SHOWN = 50;

function findingText({
  id,
  portfolio,
  engine,
  outcome,
  figuresHold,
  differences,
  reason,
}: Reproduction['proposals'][number]): string {
  const verdict = {
    reproduced: 'is reproduced.',
    mismatch: 'does not follow from the log.',
    unsolved: 'could not be solved.',
    'engine-changed': `was made by Ballast ${engine}, and this version differs. ${
      figuresHold
        ? 'Its own trades still give its figures.'
        : 'Its figures do not follow from the log: verify it with that version.'
    }`,
  }[outcome];
  const cell = (value: unknown) => JSON.stringify(value).slice(0, 60);
  const rows = differences.map(({ path, recorded, solved }) => [`  ${path}`, cell(recorded), cell(solved)]);
  const line = printable(`${id} for ${portfolio} ${verdict} ${reason ?? ''}`.trim());
  return rows.length > 0 ? `${line}\n${table(['', 'Recorded', 'Solved again'], rows, 3)}` : line;
}

export function reproductionText({ proposals, counts }: Reproduction): string {
  const isFailure = ({ figuresHold }: (typeof proposals)[number]) => Number(figuresHold !== true);
  const others = proposals
    .filter(({ outcome }) => outcome !== 'reproduced')
    .sort((a, b) => isFailure(b) - isFailure(a));
  const tally = [
    `${counts.reproduced} reproduced`,
    counts['engine-changed'] > 0 && `${counts['engine-changed']} changed with the engine`,
    counts.mismatch > 0 && `${counts.mismatch} mismatched`,
    counts.unsolved > 0 && `${counts.unsolved} unsolved`,
  ];
  return sections(
    ...others.slice(0, MOST_FINDINGS_SHOWN).map(findingText),
    others.length > MOST_FINDINGS_SHOWN && 'There are more. --json lists them all.',
    `${counted(proposals.length, 'proposal')}: ${tally.filter(Boolean).join(', ')}.`,
  );
}
