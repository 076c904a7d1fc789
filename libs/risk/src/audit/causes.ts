import { curveNamesOf, type EventType, type Fact, type Ledger, resolved } from '#portfolio';

/** What can move the surplus, in the order in which it is shown. */
export const CAUSES = [
  'time',
  'rates',
  'spreads',
  'volatility',
  'fixings',
  'trades',
  'costs',
  'liabilities',
  'cash',
  'statements',
  'terms',
] as const;
export type Cause = (typeof CAUSES)[number];

// Every type is listed, so that a new one does not compile until it has been given its cause.
const CAUSE_OF_TYPE: Record<EventType, Cause | undefined> = {
  'curve.published': 'rates',
  'curve.withdrawn': 'rates',
  'fixing.published': 'fixings',
  'volatility.published': 'volatility',
  'price.quoted': 'spreads',
  'factor.published': 'terms',
  'instrument.corrected': 'terms',
  'instrument.redeemed': 'terms',
  'holdings.stated': 'statements',
  'trade.booked': 'trades',
  'trade.corrected': 'trades',
  'trade.cancelled': 'trades',
  'cash.moved': 'cash',
  'liabilities.set': 'liabilities',
  'liabilities.modelled': 'liabilities',
  // A policy moves a value only by counting future business, or leaving it out.
  'policy.set': 'liabilities',
  'instrument.defined': undefined,
  'portfolio.opened': undefined,
  'scenario.set': undefined,
  'scenario.removed': undefined,
  'solvency2.set': undefined,
  'proposal.made': undefined,
  'proposal.approved': undefined,
  'proposal.rejected': undefined,
};

/** An option's price sets its volatility. Any other sets a spread, or a future's basis. */
export function causeOfQuote(ledger: Ledger, instrument: string): Cause {
  const record = ledger.instruments.get(instrument);
  return record && resolved(record).contract?.hasPremium ? 'volatility' : 'spreads';
}

/** The cause under which an event counts for a portfolio. It has none if it cannot move the portfolio's value. */
export function causeOf(ledger: Ledger, portfolio: string, { type, data }: Fact): Cause | undefined {
  const terms = ledger.portfolios.get(portfolio)?.terms;
  const about = data as Partial<Record<'portfolio' | 'curve' | 'currency' | 'instrument', string>>;
  const cause = CAUSE_OF_TYPE[type];
  if (!terms || !cause || (about.portfolio ?? portfolio) !== portfolio) return undefined;
  if ((about.currency ?? terms.currency) !== terms.currency) return undefined;
  if (cause === 'rates' && !curveNamesOf(terms).includes(about.curve!)) return undefined;
  return type === 'price.quoted' ? causeOfQuote(ledger, about.instrument!) : cause;
}
