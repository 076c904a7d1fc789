import { counted, printable } from '#basics';
import { limitLabel, type Trail, type TrailEvent } from '#service';
import { grouped, sections, table } from './format.js';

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
