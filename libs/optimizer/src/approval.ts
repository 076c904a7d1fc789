import { Decimal, decimalText, Refusal, roundToMinorUnit, shown, ZERO } from '#basics';
import {
  type Fact,
  filledQuantities,
  type Ledger,
  offerKey,
  type ProposalRecord,
  type ProposedTrade,
} from '#portfolio';
import { Book, riskReport, type Valuation } from '#risk';
import { afterBooking } from './booking.js';
import { netNotional, offerBehind } from './swap-candidates.js';

/** What is left to trade, at the model's present prices. */
function remainingTrades(proposal: ProposalRecord, { market, heading }: Valuation): ProposedTrade[] {
  const filled = filledQuantities(proposal);
  return proposal.trades.flatMap(({ instrument: id, quantity, price, upfront, cost }) => {
    const left = new Decimal(quantity).minus(filled.get(id) ?? ZERO);
    if (left.times(quantity).lte(0)) return [];
    const trade = {
      instrument: id,
      quantity: decimalText(left),
      cost: left.times(cost).div(quantity).round(4).toNumber(),
    };
    if (upfront !== undefined) {
      const worth = left.times(market.unit(id).exposure([market.today]).value);
      return [{ ...trade, upfront: decimalText(roundToMinorUnit(worth, heading.currency)) }];
    }
    if (price === undefined) return [trade];
    return [{ ...trade, price: decimalText(market.unit(id).cleanPrice()) }];
  });
}

function positionObjections(ledger: Ledger, after: Valuation, trades: readonly ProposedTrade[]): string[] {
  const universe = after.portfolio.policy?.universe ?? [];
  const listed = new Map(universe.map((entry) => [entry.instrument, entry]));
  return trades.flatMap(({ instrument, quantity, upfront }) => {
    const offer = upfront === undefined ? offerBehind(ledger, instrument) : undefined;
    const entry = offer === undefined ? listed.get(instrument) : universe.find((each) => offerKey(each) === offer);
    if (!entry) return [`${shown(instrument)} has left the universe`];
    const held = offer === undefined ? after.holdings.quantityOf(instrument) : netNotional(ledger, after, offer);
    if (upfront !== undefined && held.times(quantity).gt(0))
      return [`less of ${shown(instrument)} is held than would be unwound`];
    if (held.lt(0) && !after.market.instrument(instrument).mayBeShort) return [`${shown(instrument)} would be short`];
    // A position that was already above its cap may shrink and still be above it.
    const isOverCap = entry.maxQuantity !== undefined && held.abs().gt(entry.maxQuantity) && held.times(quantity).gt(0);
    return isOverCap ? [`${shown(instrument)} would pass its maxQuantity`] : [];
  });
}

function objectionsTo(ledger: Ledger, after: Valuation, trades: readonly ProposedTrade[]): string[] {
  const { market, holdings, cash, heading, sheet } = after;
  const breaches = riskReport(after).breaches.map(
    ({ limit, tenor, value, bound }) =>
      `${limit}${tenor ? ` at ${tenor}` : ''} would be ${value?.toFixed(4) ?? 'undefined'}, against a limit of ${bound}`,
  );
  const isAbsorbed = holdings.statementDay > market.today;
  return [
    ...(isAbsorbed ? [`a statement later than ${heading.date} has been recorded`] : []),
    ...breaches,
    ...positionObjections(ledger, after, trades),
    ...(cash.lt(0) ? ['cash would be overdrawn'] : []),
    ...(sheet.initialMargin > Math.max(0, sheet.cash) ? ['cash would not cover the initial margin'] : []),
  ];
}

/** What would be wrong if a proposal's trades were done on the present book and market. */
export function objectionsNow(ledger: Ledger, proposal: ProposalRecord): string[] {
  const definitions = proposal.instruments.map((data): Fact => ({ type: 'instrument.defined', data }));
  try {
    const now = new Book(ledger, proposal.portfolio).valuation();
    const trades = remainingTrades(proposal, now);
    const ended = trades.filter(
      ({ instrument, price }) => price !== undefined && now.market.instrument(instrument).lastDay <= now.market.today,
    );
    if (ended.length > 0) return ended.map(({ instrument }) => `${shown(instrument)} has matured or been redeemed`);
    return afterBooking(ledger, now.heading, definitions, trades, (after) => objectionsTo(ledger, after, trades));
  } catch (error) {
    if (error instanceof Refusal) return [error.message.replace(/\.$/, '')];
    throw error;
  }
}
