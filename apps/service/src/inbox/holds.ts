import type { Hold, Inbox } from '#event-store';
import type { Ledger, Submission } from '#portfolio';

export type Held = Map<string, boolean>;

interface Order {
  /** What it keeps later messages from, while it waits. */
  takes: Hold[];
  /** What it must not overtake. */
  follows: Hold[];
}

/** A portfolio or an instrument, by the ledger's table for it. */
type Name = readonly ['portfolios' | 'instruments', string];

const subjectOf = (...parts: unknown[]): string => JSON.stringify(parts);
const exclusive = (...parts: unknown[]): Hold => ({ subject: subjectOf(...parts), isExclusive: true });
const shared = (...parts: unknown[]): Hold => ({ subject: subjectOf(...parts), isExclusive: false });
const both = (...holds: Hold[]): Order => ({ takes: holds, follows: holds });

function orderOf({ type, data }: Submission): Order {
  const { portfolio, tradeId, date, block, instrument, curve, corrects } = data as Record<string, string | undefined>;
  const { currency, surface } = data as Record<string, string | undefined>;
  switch (type) {
    case 'trade.booked': {
      // A cancel that came first is waiting for this very trade, so the trade follows only other bookings.
      const follows = [exclusive('booking', portfolio, tradeId), shared('book', portfolio)];
      return { follows, takes: [...follows, exclusive('trade', portfolio, tradeId)] };
    }
    case 'trade.corrected':
    case 'trade.cancelled':
      return both(exclusive('trade', portfolio, tradeId));
    // A statement includes the trades and movements of its own day that were first recorded before it, and no others.
    // A correction can move a trade onto that day, so it keeps its place among the trades of every day.
    case 'holdings.stated':
      return both(exclusive('book', portfolio), exclusive('day', portfolio, date));
    case 'cash.moved':
      return both(shared('day', portfolio, date));
    case 'liabilities.set':
    case 'liabilities.modelled':
      return both(exclusive('block', portfolio, block));
    case 'policy.set':
      return both(exclusive('policy', portfolio));
    case 'scenario.set':
      return both(exclusive('scenario', portfolio, (data as { scenario: string }).scenario));
    // A scenario can go only once the policy has stopped naming it.
    case 'scenario.removed':
      return both(
        exclusive('scenario', portfolio, (data as { scenario: string }).scenario),
        shared('policy', portfolio),
      );
    case 'solvency2.set':
      return both(exclusive('solvency2', portfolio));
    case 'price.quoted':
      return both(exclusive('quote', instrument, date));
    case 'factor.published':
      return both(exclusive('factor', instrument, date));
    case 'volatility.published':
      return both(exclusive('surface', currency, surface, date));
    case 'instrument.corrected':
    case 'instrument.redeemed':
      return both(exclusive('terms', instrument));
    case 'curve.published':
      return corrects === undefined ? both() : both(exclusive('publication', curve, corrects));
    default:
      return both();
  }
}

function namesIn({ data }: Submission): Name[] {
  const { portfolio, instrument, underlying } = data as Record<string, string | undefined>;
  const {
    positions,
    universe,
    basket,
    yieldBetas = [],
  } = data as Record<string, { instrument?: string }[] | undefined>;
  const listed = [...(positions ?? universe ?? basket ?? []), ...yieldBetas].map((each) => each.instrument);
  const instruments = [instrument, underlying, ...listed].filter((id) => id !== undefined);
  const names = instruments.map((id): Name => ['instruments', id]);
  return portfolio === undefined ? names : [['portfolios', portfolio], ...names];
}

function namesMadeBy({ type, data }: Submission): Name[] {
  const { portfolio = '', instrument = '' } = data as Record<string, string | undefined>;
  if (type === 'portfolio.opened') return [['portfolios', portfolio]];
  return type === 'instrument.defined' ? [['instruments', instrument]] : [];
}

export function hold(held: Held, holds: readonly Hold[]): void {
  for (const { subject, isExclusive } of holds) held.set(subject, isExclusive || held.get(subject) === true);
}

/** One message's place among those that wait. Only events whose order changes a figure wait for each other. */
export class Claims {
  private readonly takes: Held = new Map();
  private readonly follows: Hold[] = [];
  private readonly makes: Name[];

  constructor(private readonly submissions: readonly Submission[]) {
    for (const { takes, follows } of submissions.map(orderOf)) {
      // What an earlier event of the same message has taken, such as a trade that it books, is already in order.
      this.follows.push(...follows.filter(({ subject }) => this.takes.get(subject) !== true));
      hold(this.takes, takes);
    }
    this.makes = submissions.flatMap(namesMadeBy);
  }

  /** The subjects whose holds it must be told of. */
  subjects(): string[] {
    return [...this.takes.keys(), ...this.makes.map((name) => subjectOf(...name))];
  }

  isHeldUp(held: Held, ledger: Ledger): boolean {
    // A message that brings what an earlier one waits for belongs before it. Otherwise each would wait for the other.
    if (this.makes.some(([table, id]) => !ledger[table].has(id) && held.has(subjectOf(table, id)))) return false;
    return this.follows.some(({ subject, isExclusive }) => held.has(subject) && (isExclusive || held.get(subject)));
  }

  /** Whether an earlier message that waits, such as a cancel, is about one of its trades. */
  sharesTrade(held: Held): boolean {
    return this.submissions.some(({ data }) => {
      const { portfolio, tradeId } = data as Record<string, string | undefined>;
      return held.has(subjectOf('trade', portfolio, tradeId));
    });
  }

  whileWaiting(ledger: Ledger): Hold[] {
    const missing = this.submissions.flatMap(namesIn).filter(([table, id]) => !ledger[table].has(id));
    const holds = new Map(this.takes);
    for (const name of missing) holds.set(subjectOf(...name), false);
    for (const { data } of this.submissions)
      if ('portfolio' in data) holds.set(subjectOf('about', data.portfolio), false);
    return [...holds].map(([subject, isExclusive]) => ({ subject, isExclusive }));
  }
}

/** Those of some portfolios that a waiting message is about, so that their books are known to be incomplete. */
export async function withWaitingMessages(inbox: Inbox, portfolios: readonly string[]): Promise<Set<string>> {
  const about = (portfolio: string) => subjectOf('about', portfolio);
  const held = await inbox.holdsBefore(Number.MAX_SAFE_INTEGER, portfolios.map(about));
  return new Set(portfolios.filter((portfolio) => held.has(about(portfolio))));
}
