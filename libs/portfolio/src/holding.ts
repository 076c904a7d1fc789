import { Decimal, type Exact, exactSum, nearestNumber } from '#basics';
import type { Flow } from '#instruments';
import type { Day } from '#market';

/** A quantity of one instrument, by when each part of it came to be ours. */
export class Holding {
  private held: Exact = 0;
  private inStatement: Exact = 0;
  /** In order of day. No net quantity is zero. */
  private readonly settlementDays: Day[] = [];
  private readonly settled: Exact[] = [];

  constructor(private readonly statementDay: Day) {}

  addStated(quantity: Exact): void {
    this.inStatement = exactSum(this.inStatement, quantity);
    this.held = exactSum(this.held, quantity);
  }

  addTraded(quantity: Exact, settlement: Day, sign: 1 | -1): void {
    const { settlementDays: days, settled } = this;
    let index = days.length;
    while (index > 0 && days[index - 1]! >= settlement) index--;
    if (days[index] !== settlement) {
      days.splice(index, 0, settlement);
      settled.splice(index, 0, 0);
    }
    settled[index] = exactSum(settled[index]!, quantity, sign);
    if (nearestNumber(settled[index]!) === 0) for (const list of [days, settled]) list.splice(index, 1);
    this.held = exactSum(this.held, quantity, sign);
  }

  get quantity(): Decimal {
    return new Decimal(this.held);
  }

  /** The quantity, to a double's precision. */
  get size(): number {
    return nearestNumber(this.held);
  }

  get stated(): Decimal {
    return new Decimal(this.inStatement);
  }

  /** No flow on or before this day is ours. It is infinite if none is. */
  get since(): Day {
    return Math.min(this.statedOn ?? Infinity, this.settlementDays[0] ?? Infinity);
  }

  /** The date of the statement that lists it, if one does. */
  get statedOn(): Day | undefined {
    return nearestNumber(this.inStatement) === 0 ? undefined : this.statementDay;
  }

  get settlements(): ReadonlyMap<Day, Decimal> {
    return new Map(this.settlementDays.map((day, index) => [day, new Decimal(this.settled[index]!)]));
  }

  get lastSettlement(): Day {
    return this.settlementDays.at(-1) ?? -Infinity;
  }

  /** What each of an instrument's flows after `since` pays this holding. */
  amounts(flows: readonly Flow[]): number[] {
    const { settlementDays: days, settled } = this;
    let [entitled, next] = [this.inStatement, 0];
    return flows.map(({ amount, exDay }) => {
      for (; next < days.length && days[next]! < exDay; next++) entitled = exactSum(entitled, settled[next]!);
      return amount * nearestNumber(entitled);
    });
  }
}
