import type { Hold } from '#event-store';
import type { Submission } from '#portfolio';

interface Claims {
  /** What it keeps later messages from, while it waits. */
  takes: Hold[];
  /** What it must not overtake. */
  follows: Hold[];
}

function claimsOf({ type, data }: Submission): Claims {
  const { portfolio, tradeId, tradeDate, date, block, instrument, curve, corrects, currency, surface } = data as Record<
    string,
    string | undefined
  >;
  const on = (isExclusive: boolean, ...subject: unknown[]): Hold => ({ subject: JSON.stringify(subject), isExclusive });
  const both = (...holds: Hold[]): Claims => ({ takes: holds, follows: holds });
  switch (type) {
    case 'trade.booked': {
      // A cancel that came first is waiting for this very trade, so the trade follows only other bookings.
      const follows = [on(true, 'booking', portfolio, tradeId), on(false, 'day', portfolio, tradeDate)];
      return { follows, takes: [...follows, on(true, 'trade', portfolio, tradeId)] };
    }
    case 'trade.corrected':
    case 'trade.cancelled':
      return both(on(true, 'trade', portfolio, tradeId));
    // A statement includes the trades and movements of its own day that were recorded before it, and no others.
    case 'holdings.stated':
      return both(on(true, 'day', portfolio, date));
    case 'cash.moved':
      return both(on(false, 'day', portfolio, date));
    case 'liabilities.set':
    case 'liabilities.modelled':
      return both(on(true, 'block', portfolio, block));
    case 'policy.set':
      return both(on(true, 'policy', portfolio));
    case 'scenario.set':
    case 'scenario.removed':
      return both(on(true, 'scenario', portfolio, (data as { scenario: string }).scenario));
    case 'solvency2.set':
      return both(on(true, 'solvency2', portfolio));
    case 'price.quoted':
      return both(on(true, 'quote', instrument, date));
    case 'factor.published':
      return both(on(true, 'factor', instrument, date));
    case 'volatility.published':
      return both(on(true, 'surface', currency, surface, date));
    case 'instrument.corrected':
    case 'instrument.redeemed':
      return both(on(true, 'terms', instrument));
    case 'curve.published':
      return corrects === undefined ? both() : both(on(true, 'publication', curve, corrects));
    default:
      return both();
  }
}

function merged(holds: readonly Hold[]): Hold[] {
  const held = new Map<string, boolean>();
  hold(held, holds);
  return [...held].map(([subject, isExclusive]) => ({ subject, isExclusive }));
}

/** Only events whose order changes a figure wait for each other, so one bad message does not stall a portfolio. */
export function claimsFor(submissions: readonly Submission[]): Claims {
  const claims = submissions.map(claimsOf);
  return { takes: merged(claims.flatMap(({ takes }) => takes)), follows: claims.flatMap(({ follows }) => follows) };
}

export function hold(held: Map<string, boolean>, holds: readonly Hold[]): void {
  for (const { subject, isExclusive } of holds) held.set(subject, isExclusive || held.get(subject) === true);
}

export function isHeldUp(held: ReadonlyMap<string, boolean>, follows: readonly Hold[]): boolean {
  return follows.some(({ subject, isExclusive }) => held.has(subject) && (isExclusive || held.get(subject)));
}
