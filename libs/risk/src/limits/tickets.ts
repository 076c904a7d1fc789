import type { DecimalText } from '#basics';
import type { Instrument, Terms } from '#instruments';
import { civil, type Day, dayOf } from '#market';
import type { Policy } from '#portfolio';
import type { Valuation } from '../book.js';

/** A trade, as the trading limits see it. */
export interface Ticket {
  terms: Terms;
  instrument: Instrument;
  quantity: number;
  price: DecimalText | undefined;
  day: Day;
  /** The proposal that it is a fill of. */
  fills?: string | undefined;
  /** Whether the rules for single trades judge it. They do not reach back before the policy, or before a proposal. */
  isInQuestion: boolean;
}

const MONTHS = { month: 1, quarter: 3, year: 12 };

function startOf(period: Policy['tradingPeriod'] = 'day', today: Day): Day {
  if (period === 'day') return today;
  const { year, month } = civil(today);
  return dayOf(year, month - ((month - 1) % MONTHS[period]), 1);
}

/** The trades dated in the trading period of the valuation date, or later. */
export function ticketsIn({ portfolio, market }: Valuation, proposedAfter = portfolio.policySetAt): Ticket[] {
  const start = startOf(portfolio.policy?.tradingPeriod, market.today);
  return [...portfolio.trades.values()]
    .filter(({ tradeDate }) => tradeDate >= start && tradeDate <= market.asOf)
    .map(({ instrument, quantity, price, tradeDate, proposal, position }) => ({
      terms: market.termsOf(instrument),
      instrument: market.instrument(instrument),
      quantity: Number(quantity),
      price,
      day: tradeDate,
      fills: proposal,
      isInQuestion: position > proposedAfter,
    }));
}

/** The face, or the notional, that one unit stands for. */
export function faceOf({ pricing }: Instrument, day: Day): number {
  return pricing?.faceOn(day) ?? 1;
}
