import { memoized, shown } from '#basics';
import { isOverlay } from '#instruments';
import { type LimitKind, same, unknowable } from './limit-kind.js';
import { type Amount, type Standing, total } from './standing.js';
import { faceOf, type Ticket } from './tickets.js';

const ticketsOf = ({ parts }: Standing) => parts.flatMap(([part]) => part.tickets());

const faceTraded = ({ instrument, quantity, day }: Ticket) => Math.abs(quantity) * faceOf(instrument, day);

function summed(of: (ticket: Ticket) => number): Amount {
  return (standing) => total(standing, (part) => part.tickets().reduce((sum, ticket) => sum + of(ticket), 0));
}

/** Purchases and sales both count, at their clean prices. A price is per 100, which makes this a percentage. */
export const maxTurnoverPct: LimitKind = {
  label: 'turnover',
  unit: '%',
  shape: 'cap',
  weight: 0.1,
  defaultTarget: same,
  measures: () => [
    { amount: summed((ticket) => (isOverlay(ticket.instrument) ? 0 : faceTraded(ticket) * Number(ticket.price))) },
  ],
};

/** What sales below book price lose. Gains do not offset it. */
export const maxRealizedLoss: LimitKind = {
  label: 'realized loss',
  unit: 'currency',
  shape: 'cap',
  weight: 100,
  defaultTarget: same,
  measures(_valuation, { bookPrices = {} }) {
    const isSale = ({ instrument, quantity }: Ticket) => quantity < 0 && !isOverlay(instrument);
    const isUnknown = (ticket: Ticket) => isSale(ticket) && !Object.hasOwn(bookPrices, ticket.terms.instrument);
    const lossOn = (ticket: Ticket) => {
      const id = ticket.terms.instrument;
      if (isUnknown(ticket)) throw unknowable(`${shown(id)} was sold, and the policy's bookPrices do not list it.`);
      return isSale(ticket)
        ? (faceTraded(ticket) * Math.max(0, Number(bookPrices[id]) - Number(ticket.price))) / 100
        : 0;
    };
    return [{ amount: summed(lossOn), bars: (change) => ticketsOf(change).some(isUnknown) }];
  },
};

/** The fills of one line of a proposal are one trade. */
export const maxTrades: LimitKind = {
  label: 'number of trades',
  unit: 'trades',
  shape: 'cap',
  weight: 1,
  isTicketRule: true,
  defaultTarget: same,
  measures() {
    const identityOf = (ticket: Ticket) =>
      ticket.fills === undefined ? ticket : `${ticket.fills} ${ticket.terms.instrument}`;
    return [{ amount: (standing) => new Set(ticketsOf(standing).map(identityOf)).size }];
  },
};

/** A fill may be small, since its proposal's line was not. */
export const minTicket: LimitKind = {
  label: 'smallest ticket',
  unit: 'currency',
  shape: 'floor',
  weight: 1,
  isTicketRule: true,
  isNeverNegative: true,
  defaultTarget: same,
  measures() {
    const sizeOf = (ticket: Ticket) =>
      ticket.isInQuestion && ticket.fills === undefined ? faceTraded(ticket) : Infinity;
    return [
      {
        amount: (standing) => ticketsOf(standing).reduce((least, ticket) => Math.min(least, sizeOf(ticket)), Infinity),
      },
    ];
  },
};

const quantitiesTraded = memoized((standing: Standing) => {
  const traded = new Map<string, number>();
  for (const { terms, quantity, isInQuestion } of ticketsOf(standing)) {
    if (isInQuestion) traded.set(terms.instrument, (traded.get(terms.instrument) ?? 0) + Math.abs(quantity));
  }
  return traded;
});

export const frozen: LimitKind = {
  label: 'frozen position',
  unit: 'quantity',
  shape: 'cap',
  weight: 1,
  isTicketRule: true,
  defaultTarget: same,
  measures(_valuation, _policy, names) {
    const all = new Set(names);
    const bars = (change: Standing) => ticketsOf(change).some(({ terms }) => all.has(terms.instrument));
    return names.map((name) => ({ name, amount: (standing) => quantitiesTraded(standing).get(name) ?? 0, bars }));
  },
};
