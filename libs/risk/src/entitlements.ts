import { lastWhile, shown } from '#basics';
import { dayText } from '#market';
import { isInStatement, type Portfolio } from '#portfolio';
import type { Market } from './market.js';
import type { Warning } from './report.js';

// No ex-dividend period is longer.
const LONGEST_EX_DIVIDEND_DAYS = 90;

export interface Entitlements {
  warnings: Warning[];
  /** The bonds on whose terms the answer rests. One that was sold before the statement is among them, though not held. */
  bonds: Set<string>;
}

/**
 * A statement's holder gets every later coupon. That is not so of a trade in it that settles on or after a coupon's
 * ex-dividend date: its buyer does not get that coupon, and its seller does.
 */
export function entitlementsOf(portfolio: Portfolio, market: Market): Entitlements {
  const statement = lastWhile(portfolio.statements, ({ date }) => date <= market.asOf);
  const found: Entitlements = { warnings: [], bonds: new Set() };
  if (!statement) return found;
  const { date } = statement;
  for (const { tradeId, instrument, quantity, tradeDate, settleDate, position } of portfolio.trades.values()) {
    if (!isInStatement(statement, tradeDate, position) || settleDate < date - LONGEST_EX_DIVIDEND_DAYS) continue;
    if (market.termsOf(instrument).kind !== 'bond') continue;
    found.bonds.add(instrument);
    const { flows } = market.instrument(instrument).project(date, market.view);
    const missed = flows.filter(({ exDay }) => exDay <= settleDate);
    if (missed.length === 0) continue;
    const amount = Number(quantity) * missed.reduce((sum, flow) => sum + flow.amount, 0);
    const message =
      `Assets are ${Math.abs(amount).toFixed(2)} too ${amount > 0 ? 'high' : 'low'}: trade ${shown(tradeId)} settles too late for the ` +
      `coupon of ${dayText(missed[0]!.day)}, but the statement of ${dayText(date)} includes it. A statement after that coupon mends this.`;
    found.warnings.push({ code: 'coupon-entitlement', message, instrument });
  }
  return found;
}
