import { lastWhile } from '#basics';
import { flowsForBuyer, noMarket } from '#instruments';
import { type Day, dayAt, fitCurve } from '#market';
import type { Change } from './change.js';
import type { Edit } from './edit.js';
import type { Dated, Ledger, Portfolio, Trade } from './ledger.js';
import { instrumentIn, portfolioIn, publicationInForce, publicationsOf, resolved } from './lookups.js';

// Facts that look like slips are noted as they are recorded, so that a report need not search every trade for them.

/** A fact dated more than this after both the clock and the valuation date probably has the wrong year. */
export const USUAL_DAYS_AHEAD = 31;

// Wide enough for a credit spread on a long bond, and narrow enough for a misplaced decimal point.
const [MOST_RATIO_TO_QUOTE, MOST_RATIO_TO_CURVE] = [1.5, 3];

// A premium can double in a day.
const MOST_RATIO_TO_PREMIUM = 5;

/** The last quote, or failing that a bond's value on the curve, if a trade's price is far from that. */
function distantPrice(
  ledger: Ledger,
  { terms }: Portfolio,
  { instrument, price, tradeDate, settleDate }: Trade,
): number | undefined {
  const record = instrumentIn(ledger, instrument);
  if (price === undefined) return undefined;
  const ifFar = (usual: number, ratio: number) =>
    Number(price) * ratio < usual || Number(price) > usual * ratio ? usual : undefined;
  const quote = lastWhile(record.quotes, ({ date }) => date <= tradeDate);
  if (quote)
    return ifFar(
      Number(quote.price),
      resolved(record).contract?.hasPremium ? MOST_RATIO_TO_PREMIUM : MOST_RATIO_TO_QUOTE,
    );
  if (record.terms.kind !== 'bond') return undefined;

  if (ifFar(100, 2) === undefined) return undefined;
  const publication = publicationInForce(ledger, terms.curve, tradeDate);
  if (!publication) return undefined;
  const curve = fitCurve(publication.quotes);
  const flows = flowsForBuyer(resolved(record), settleDate, noMarket);
  return ifFar(
    flows.reduce((sum, { day, amount }) => sum + 100 * amount * curve.discount(day), 0),
    MOST_RATIO_TO_CURVE,
  );
}

/** Whether a statement is taken to include a trade or a movement of some date, first recorded at some position. */
export function isInStatement(statement: Dated | undefined, date: Day, position: number): boolean {
  if (!statement) return false;
  return date < statement.date || (date === statement.date && position < statement.position);
}

export function noteOddities(ledger: Ledger, change: Change, recordedAt: string, edit: Edit): void {
  if (change.kind !== 'trade' && change.kind !== 'movement') return;
  const portfolio = portfolioIn(ledger, change.portfolio);
  const isAhead = (date: Day) =>
    date > (publicationsOf(ledger, portfolio.terms.curve).at(-1)?.date ?? 0) + USUAL_DAYS_AHEAD &&
    date > dayAt(recordedAt) + USUAL_DAYS_AHEAD;

  const statement = portfolio.statements.at(-1);
  const includes = (trade?: Trade) => trade !== undefined && isInStatement(statement, trade.tradeDate, trade.position);
  const isAbsorbed =
    change.kind === 'movement'
      ? isInStatement(statement, change.movement.date, change.movement.position)
      : includes(change.before) || includes(change.after);
  if (statement && isAbsorbed) {
    edit.assign(statement, 'absorbed', { count: (statement.absorbed?.count ?? 0) + 1, lastPosition: ledger.position });
  }

  if (change.kind === 'movement') {
    if (isAhead(change.movement.date)) edit.push(portfolio.farMovements, change.movement);
    return;
  }
  const { before, after } = change;
  if (before && portfolio.oddTrades.has(before.tradeId)) edit.delete(portfolio.oddTrades, before.tradeId);
  if (!after) return;
  const oddity = {
    trade: after,
    isFarAhead: isAhead(after.tradeDate),
    usualPrice: distantPrice(ledger, portfolio, after),
  };
  if (oddity.isFarAhead || oddity.usualPrice !== undefined || after.unknownProposal !== undefined)
    edit.set(portfolio.oddTrades, after.tradeId, oddity);
}
