import { Decimal, type Exact, exactOf, exactSum, getOrAdd, lastWhile, minorDigits, ZERO } from '#basics';
import type { Day } from '#market';
import { Holding } from './holding.js';
import type { Ledger, Movement, Portfolio, Statement, Trade } from './ledger.js';
import { instrumentIn, resolved } from './lookups.js';
import { isInStatement } from './oddities.js';
import { minorUnitsPaidFor } from './settlement.js';

/** A portfolio's positions and booked cash: the latest statement, and what followed it, up to `asOf`. */
export class Holdings {
  readonly byInstrument = new Map<string, Holding>();
  /** Flows on or before this day are in the statement. */
  readonly statementDay: Day;
  readonly statement: Statement | undefined;
  private readonly minorDigits: number;
  private bookedMinorUnits: Exact;

  constructor(
    private readonly ledger: Ledger,
    portfolio: Portfolio,
    private asOf: Day,
  ) {
    this.statement = lastWhile(portfolio.statements, ({ date }) => date <= asOf);
    this.statementDay = this.statement?.date ?? -Infinity;
    this.minorDigits = minorDigits(portfolio.terms.currency);
    this.bookedMinorUnits = exactOf(this.statement?.cash ?? '0', this.minorDigits);
    for (const { instrument, quantity } of this.statement?.positions ?? []) {
      this.holding(instrument).addStated(exactOf(quantity));
    }
    for (const trade of portfolio.trades.values()) this.addTrade(trade, 1);
    for (const movement of portfolio.movements) this.addMovement(movement);
  }

  /** Exact. It leaves out coupons, maturities, benefits and the present price of futures, which depend on the valuation date. */
  get bookedCash(): Decimal {
    return new Decimal(this.bookedMinorUnits).times(`1e-${this.minorDigits}`);
  }

  quantityOf(instrument: string): Decimal {
    return this.byInstrument.get(instrument)?.quantity ?? ZERO;
  }

  /** A sign of −1 takes a trade back out. */
  addTrade(trade: Trade, sign: 1 | -1): void {
    if (!this.counts(trade.tradeDate, trade.position)) return;
    this.holding(trade.instrument).addTraded(exactOf(trade.quantity), trade.settleDate, sign);
    const record = instrumentIn(this.ledger, trade.instrument);
    const paid = minorUnitsPaidFor(trade, record.terms, resolved(record, this.asOf));
    this.bookedMinorUnits = exactSum(this.bookedMinorUnits, paid, sign > 0 ? -1 : 1);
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
    if (this.counts(date, position))
      this.bookedMinorUnits = exactSum(this.bookedMinorUnits, exactOf(amount, this.minorDigits));
  }

  private counts(date: Day, position: number): boolean {
    return date <= this.asOf && !isInStatement(this.statement, date, position);
  }

  private holding(instrument: string): Holding {
    return getOrAdd(this.byInstrument, instrument, () => new Holding(this.statementDay));
  }
}
