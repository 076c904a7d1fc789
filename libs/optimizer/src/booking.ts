import { type Fact, factOf, type Ledger, type ProposedTrade, supposing } from '#portfolio';
import { Book, type Heading, type Valuation } from '#risk';

/** Values the book as it would be with instruments defined and trades booked, by the same path as real events take. */
export function afterBooking<T>(
  ledger: Ledger,
  { portfolio, date, position }: Heading,
  definitions: readonly Fact[],
  trades: readonly ProposedTrade[],
  look: (valuation: Valuation) => T,
): T {
  const bookings = trades.map(({ instrument, quantity, price, upfront, cost }, index) => {
    const tradeId = `supposed-after-${position}-${index}`;
    return factOf('trade.booked', {
      portfolio,
      tradeId,
      instrument,
      quantity,
      price,
      upfront,
      fees: cost,
      tradeDate: date,
    });
  });
  return supposing(ledger, [...definitions, ...bookings], date, () => {
    const valuation = new Book(ledger, portfolio).valuation();
    return look({ ...valuation, heading: { ...valuation.heading, position } });
  });
}
