import { Decimal, getOrAdd, lastWhile, roundToMinorUnit, ZERO } from '#basics';
import type { Flow } from '#instruments';
import type { Day } from '#market';
import type { Ledger, Movement, Portfolio, Statement, Trade } from './ledger.js';
import { instrumentIn, resolved } from './lookups.js';

/** A quantity of one instrument, by when each part of it came to be ours. */
export class Holding {
  quantity = ZERO;
  stated = ZERO;
  private readonly tradedBySettlement = new Map<Day, Decimal>();

  constructor(private readonly statementDay: Day) {}

  addStated(quantity: Decimal): void {
    this.stated = this.stated.plus(quantity);
    this.quantity = this.quantity.plus(quantity);
  }

  addTraded(quantity: Decimal, settlement: Day): void {
    const net = quantity.plus(this.tradedBySettlement.get(settlement) ?? ZERO);
    if (net.eq(0)) this.tradedBySettlement.delete(settlement);
    else this.tradedBySettlement.set(settlement, net);
    this.quantity = this.quantity.plus(quantity);
  }

  /** No flow on or before this day is ours. It is infinite if none is. */
  get since(): Day {
    let since = this.statedOn ?? Infinity;
    for (const settlement of this.tradedBySettlement.keys()) since = Math.min(since, settlement);
    return since;
  }

  /** The date of the statement that lists it, if one does. */
  get statedOn(): Day | undefined {
    return this.stated.eq(0) ? undefined : this.statementDay;
  }

  get settlements(): ReadonlyMap<Day, Decimal> {
    return this.tradedBySettlement;
  }

  get lastSettlement(): Day {
    let last = -Infinity;
    for (const settlement of this.tradedBySettlement.keys()) last = Math.max(last, settlement);
    return last;
  }

  /** What each of an instrument's flows after `since` pays this holding. */
  amounts(flows: readonly Flow[]): Float64Array {
    const trades = [...this.tradedBySettlement].sort(([a], [b]) => a - b);
    let [exact, entitled, next] = [this.stated, this.stated.toNumber(), 0];
    return Float64Array.from(flows, ({ amount, exDay }) => {
      for (; next < trades.length && trades[next]![0] < exDay; next++) {
        exact = exact.plus(trades[next]![1]);
        entitled = exact.toNumber();
      }
      return amount * entitled;
    });
  }
}

/** A portfolio's positions and booked cash: the latest statement, and what followed it, up to `asOf`. */
export class Holdings {
  /** Exact. It leaves out coupons, maturities, benefits and the present price of futures, which depend on the valuation date. */
  bookedCash: Decimal;
  readonly byInstrument = new Map<string, Holding>();
  /** Flows on or before this day are in the statement. */
  readonly statementDay: Day;
  readonly statement: Statement | undefined;

  constructor(
    private readonly ledger: Ledger,
    portfolio: Portfolio,
    private asOf: Day,
  ) {
    this.statement = lastWhile(portfolio.statements, ({ date }) => date <= asOf);
    this.statementDay = this.statement?.date ?? -Infinity;
    this.bookedCash = new Decimal(this.statement?.cash ?? 0);
    for (const { instrument, quantity } of this.statement?.positions ?? []) {
      this.holding(instrument).addStated(new Decimal(quantity));
    }
    for (const trade of portfolio.trades.values()) this.addTrade(trade, 1);
    for (const movement of portfolio.movements) this.addMovement(movement);
  }

  quantityOf(instrument: string): Decimal {
    return this.byInstrument.get(instrument)?.quantity ?? ZERO;
  }

  /** A sign of −1 takes a trade back out. */
  addTrade(trade: Trade, sign: 1 | -1): void {
    if (!this.counts(trade.tradeDate, trade.position)) return;
    this.holding(trade.instrument).addTraded(new Decimal(trade.quantity).times(sign), trade.settleDate);
    this.bookedCash = this.bookedCash.minus(this.cashPaidFor(trade).times(sign));
  }

  /** Takes in what is dated up to a later `asOf` under the same statement, and gives the trades among that. */
  advanceTo(asOf: Day, { trades, movements }: Portfolio): Trade[] {
    const [from, added]: [Day, Trade[]] = [this.asOf, []];
    this.asOf = asOf;
    for (const trade of trades.values()) if (trade.tradeDate > from && trade.tradeDate <= asOf) added.push(trade);
    for (const trade of added) this.addTrade(trade, 1);
    for (const movement of movements) if (movement.date > from) this.addMovement(movement);
    return added;
  }

  addMovement({ date, position, amount }: Movement): void {
    if (this.counts(date, position)) this.bookedCash = this.bookedCash.plus(amount);
  }

  private counts(date: Day, position: number): boolean {
    if (date > this.asOf) return false;
    return date > this.statementDay || (date === this.statementDay && position > this.statement!.position);
  }

  private cashPaidFor({ instrument, quantity, price, settleDate, fees, upfront = '0' }: Trade): Decimal {
    const record = instrumentIn(this.ledger, instrument);
    const { pricing } = resolved(record, this.asOf);
    const amount = pricing?.settlementAmount(new Decimal(quantity), new Decimal(price!), settleDate) ?? ZERO;
    return roundToMinorUnit(amount, record.terms.currency).plus(fees).plus(upfront);
  }

  private holding(instrument: string): Holding {
    return getOrAdd(this.byInstrument, instrument, () => new Holding(this.statementDay));
  }
}
