import type { Day } from '#market';
import { type Flow, payment } from '../instrument.js';

/** One number where all are the same, as most bonds' coupons are. */
type Column = number | readonly number[];

const columnOf = (values: number[]): Column =>
  values.every((value) => value === values[0]) ? (values[0] ?? 0) : values;
const valueAt = (column: Column, index: number): number => (typeof column === 'number' ? column : column[index]!);

/** A bond's coupons and then its principal, in a fraction of the memory that they take as objects. */
export class PackedFlows {
  private readonly days: readonly Day[];
  private readonly coupons: Column;
  private readonly exDividendDays: Column;
  private readonly principal: number;

  /** It holds the flows that fall after `since`. */
  constructor(
    readonly since: Day,
    flows: readonly Flow[],
  ) {
    const coupons = flows.slice(0, -1);
    this.days = flows.map(({ day }) => day);
    this.coupons = columnOf(coupons.map(({ amount }) => amount));
    this.exDividendDays = columnOf(coupons.map(({ day, exDay }) => day - exDay));
    this.principal = flows.at(-1)?.amount ?? 0;
  }

  after(after: Day): Flow[] {
    const { days, coupons, exDividendDays } = this;
    const flows: Flow[] = [];
    for (let index = 0; index < days.length; index++) {
      const day = days[index]!;
      if (day <= after) continue;
      flows.push(
        index < days.length - 1
          ? payment('coupon', day, valueAt(coupons, index), day - valueAt(exDividendDays, index))
          : payment('principal', day, this.principal),
      );
    }
    return flows;
  }
}
