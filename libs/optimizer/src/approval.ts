import { Decimal, decimalText, Refusal, shown, ZERO } from '#basics';
import { nominalYears, type Tenor } from '#market';
import {
  type Fact,
  filledQuantities,
  instrumentIn,
  type Ledger,
  type ProposalRecord,
  type ProposedTrade,
} from '#portfolio';
import { Book, cleanPrice, riskReport, type Valuation } from '#risk';
import { afterBooking } from './booking.js';
import { netNotional } from './candidates.js';

/** What is left to trade, at the model's present prices. */
function remainingTrades(proposal: ProposalRecord, { market, keyDays }: Valuation): ProposedTrade[] {
  const filled = filledQuantities(proposal);
  return proposal.trades.flatMap(({ instrument: id, quantity, price, cost }) => {
    const left = new Decimal(quantity).minus(filled.get(id) ?? ZERO);
    if (left.times(quantity).lte(0)) return [];
    const trade = {
      instrument: id,
      quantity: decimalText(left),
      cost: left.times(cost).div(quantity).round(4).toNumber(),
    };
    if (price === undefined) return [trade];
    const instrument = market.instrument(id);
    const { value } = market.unitExposure(instrument, market.mark(id).spread, keyDays);
    return [{ ...trade, price: decimalText(cleanPrice(instrument, value, market)) }];
  });
}

function positionObjections(ledger: Ledger, after: Valuation, trades: readonly ProposedTrade[]): string[] {
  const universe = after.portfolio.policy?.universe ?? [];
  const listed = new Map(universe.map((entry) => [entry.instrument, entry]));
  const offering = (tenor: Tenor) => universe.find(({ swap }) => swap && nominalYears(swap) === nominalYears(tenor));
  return trades.flatMap(({ instrument, quantity }) => {
    const { terms } = instrumentIn(ledger, instrument);
    const tenor = terms.kind === 'swap' ? terms.offeredAs : undefined;
    const entry = tenor === undefined ? listed.get(instrument) : offering(tenor);
    if (!entry) return [`${shown(instrument)} has left the universe`];
    const held = tenor === undefined ? after.holdings.quantityOf(instrument) : netNotional(ledger, after, tenor);
    if (held.lt(0) && !after.market.instrument(instrument).mayBeShort) return [`${shown(instrument)} would be short`];
    // A position that was already above its cap may shrink and still be above it.
    const isOverCap = entry.maxQuantity !== undefined && held.abs().gt(entry.maxQuantity) && held.times(quantity).gt(0);
    return isOverCap ? [`${shown(instrument)} would pass its maxQuantity`] : [];
  });
}

function objectionsTo(ledger: Ledger, after: Valuation, trades: readonly ProposedTrade[]): string[] {
  const { market, holdings, cash, heading } = after;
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
