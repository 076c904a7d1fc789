import type { Day } from '#market';
import { type Flow, payment } from '../instrument.js';

const WIDTH = 3;

/** A bond's coupons and then its principal, in under a third of the memory that they take as objects. */
export class PackedFlows {
  private readonly cells: number[];

  /** It holds the flows that fall after `since`. */
  constructor(
    readonly since: Day,
    flows: readonly Flow[],
  ) {
    const cells = (this.cells = new Array<number>(WIDTH * flows.length));
    flows.forEach(({ day, amount, exDay }, index) => {
      cells[WIDTH * index] = day;
      cells[WIDTH * index + 1] = amount;
      cells[WIDTH * index + 2] = exDay;
    });
  }

  after(day: Day): Flow[] {
    const { cells } = this;
    const flows: Flow[] = [];
    for (let at = 0; at < cells.length; at += WIDTH) {
      if (cells[at]! <= day) continue;
      const kind = at + WIDTH < cells.length ? 'coupon' : 'principal';
      // The bitwise or gives the days back as small integers, which an object holds with no box.
      flows.push(payment(kind, cells[at]! | 0, cells[at + 1]!, cells[at + 2]! | 0));
    }
    return flows;
  }
}
