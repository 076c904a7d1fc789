import { Decimal, decimalText, Refusal, shown, ZERO } from '#basics';
import { type Fact, filledQuantities, type Ledger, type ProposalRecord, type ProposedTrade } from '#portfolio';
import { Book, cleanPrice, riskReport, type Valuation } from '#risk';
import { afterBooking } from './booking.js';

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

function objectionsTo(after: Valuation, trades: readonly ProposedTrade[]): string[] {
  const { market, holdings, cash, portfolio, heading } = after;
  const breaches = riskReport(after).breaches.map(
    ({ limit, tenor, value, bound }) =>
      `${limit}${tenor ? ` at ${tenor}` : ''} would be ${value?.toFixed(4) ?? 'undefined'}, against a limit of ${bound}`,
  );
  const entries = new Map(portfolio.policy?.universe.map((entry) => [entry.instrument, entry]));
  const positions = trades.flatMap(({ instrument, quantity }) => {
    if (market.instrument(instrument).mayBeShort) return [];
    const [held, entry] = [holdings.quantityOf(instrument), entries.get(instrument)];
    if (!entry) return [`${shown(instrument)} has left the universe`];
    if (held.lt(0)) return [`${shown(instrument)} would be short`];
    const isOverCap = entry.maxQuantity !== undefined && held.gt(entry.maxQuantity) && !quantity.startsWith('-');
    return isOverCap ? [`${shown(instrument)} would pass its maxQuantity`] : [];
  });
  const isAbsorbed = holdings.statementDay > market.today;
  return [
    ...(isAbsorbed ? [`a statement later than ${heading.date} has been recorded`] : []),
    ...breaches,
    ...positions,
    ...(cash.lt(0) ? ['cash would be overdrawn'] : []),
  ];
}

/** What would be wrong if a proposal's trades were done on the present book and market. */
export function objectionsNow(ledger: Ledger, proposal: ProposalRecord): string[] {
  const definitions = proposal.instruments.map((data): Fact => ({ type: 'instrument.defined', data }));
  try {
    const now = new Book(ledger, proposal.portfolio).valuation();
    const trades = remainingTrades(proposal, now);
    return afterBooking(ledger, now.heading, definitions, trades, (after) => objectionsTo(after, trades));
  } catch (error) {
    if (error instanceof Refusal) return [error.message.replace(/\.$/, '')];
    throw error;
  }
}
