import { countWhile } from '#basics';
import type { Flow } from '#instruments';
import { type Curve, type Day, yearsBetween } from '#market';
import type { ExposureSum } from './exposure.js';

const { abs, exp, floor } = Math;

/** Flows that share a spread, with the amount of each in currency. */
export interface Posting {
  flows: readonly Pick<Flow, 'day' | 'kind'>[];
  amounts: readonly number[];
  spread: number;
  /** The valuation date on which it was posted. */
  today: Day;
}

// As the date moves by Δ years, a flow's weight grows by exp(spread × Δ), which differs from bond to bond. Each day
// therefore keeps the first terms of that series, about an anchor date. Within these bounds the error is under 1e-11.
const SERIES_TERMS = 7;
const ANCHOR_SPACING_DAYS = 256;
const WIDEST_SERIES_SPREAD = 0.12;

// Each sum is a whole part and a fraction on a grid. Adding these is exact, so a sum does not depend on the order of
// its postings, and a posting that is taken back leaves nothing behind.
const GRID = 2 ** 32;
const MOST_EXACT = 2 ** 52;

const CASH_COLUMN = 2 * SERIES_TERMS;
const ROW_WIDTH = CASH_COLUMN + 2;

// The row, before every real day, that holds value with no time left to run.
const SPOT: Day = -(2 ** 30);

// Room for one measurement's weights, shared by every ladder.
let weights = new Float64Array(0);

export function anchorOf(today: Day): Day {
  return floor(today / ANCHOR_SPACING_DAYS) * ANCHOR_SPACING_DAYS;
}

/** Whether a posting at this spread stays right when the date moves, as long as the anchor does not. */
export function outlastsDate(spread: number): boolean {
  return abs(spread) <= WIDEST_SERIES_SPREAD;
}

/** Flows netted by day and weighted by their spreads, so that valuing a book takes one pass however many bonds it has. */
export class Ladder {
  /** False once a sum has grown too large to be exact. Taking a posting back could then leave a trace. */
  isExact = true;
  private readonly rowOfDay = new Map<Day, number>();
  /** The day of each row. It is absent while rows have been added out of order. */
  private days: Int32Array | undefined;
  private cells = new Float64Array(64 * ROW_WIDTH);
  /** Each term's two parts added, while `days` stands. At under half the size, a long book's still fits the processor's cache. */
  private series = new Float64Array(0);

  constructor(readonly anchor: Day) {}

  /** A sign of −1 takes a posting back out. */
  post({ flows, amounts, spread, today }: Posting, sign: 1 | -1): void {
    const [terms, origin] = outlastsDate(spread) ? [SERIES_TERMS, this.anchor] : [1, today];
    for (let index = 0; index < flows.length; index++) {
      const { day, kind } = flows[index]!;
      const amount = amounts[index]!;
      if (amount === 0) continue;
      if (kind === 'reset' && day === today) {
        this.add(this.rowOf(SPOT), amount, sign);
        continue;
      }
      const row = this.rowOf(day);
      if (kind !== 'reset') this.add(row + CASH_COLUMN, amount, sign);
      if (day <= origin) continue;
      let weight = amount * exp(-spread * yearsBetween(origin, day));
      for (let term = 0; term < terms && weight !== 0; weight *= spread / ++term)
        this.add(row + 2 * term, weight, sign);
      if (this.days) this.copySeries(row);
    }
  }

  /** The net amount paid on or before a day. */
  paidThrough(today: Day): number {
    const days = this.sortedDays();
    let [whole, fraction] = [0, 0];
    for (let index = 0; index < days.length && days[index]! <= today; index++) {
      whole += this.cells[index * ROW_WIDTH + CASH_COLUMN]!;
      fraction += this.cells[index * ROW_WIDTH + CASH_COLUMN + 1]!;
    }
    return whole + fraction;
  }

  /** Adds the flows after the valuation date to an exposure. The curve is asked for only if there are any. */
  measure(today: Day, curveOf: () => Curve, sum: ExposureSum): void {
    const days = this.sortedDays();
    if (days[0] === SPOT) sum.addPresentValue(today, this.cells[0]! + this.cells[1]!);
    const past = countWhile(days, (day) => day <= today);
    const amounts = this.weightsFrom(past, yearsBetween(this.anchor, today));
    if (amounts.every((amount) => amount === 0)) return;
    curveOf().discountEach(days.subarray(past), amounts);
    sum.addPresentValues(days.subarray(past), amounts);
  }

  /** The sum of each row's series, written out because this loop is most of the cost of a tick. */
  private weightsFrom(first: number, years: number): Float64Array {
    const { series } = this;
    const count = this.rowOfDay.size - first;
    if (weights.length < count) weights = new Float64Array(2 * count);
    const result = weights.subarray(0, count);
    for (let index = 0, at = first * SERIES_TERMS; index < count; index++, at += SERIES_TERMS) {
      let weight = series[at + 6]! * years + series[at + 5]!;
      weight = weight * years + series[at + 4]!;
      weight = weight * years + series[at + 3]!;
      weight = weight * years + series[at + 2]!;
      weight = weight * years + series[at + 1]!;
      result[index] = weight * years + series[at]!;
    }
    return result;
  }

  private copySeries(row: number): void {
    const { cells, series } = this;
    const at = (row / ROW_WIDTH) * SERIES_TERMS;
    for (let term = 0; term < SERIES_TERMS; term++)
      series[at + term] = cells[row + 2 * term]! + cells[row + 2 * term + 1]!;
  }

  private add(cell: number, amount: number, sign: number): void {
    const { cells } = this;
    const whole = floor(amount + 0.5);
    const total = (cells[cell]! += sign * whole);
    cells[cell + 1]! += (sign * floor((amount - whole) * GRID + 0.5)) / GRID;
    if (!(abs(total) < MOST_EXACT)) this.isExact = false;
  }

  private rowOf(day: Day): number {
    let row = this.rowOfDay.get(day);
    if (row !== undefined) return row;
    row = this.rowOfDay.size * ROW_WIDTH;
    if (row === this.cells.length) {
      const wider = new Float64Array(2 * row);
      wider.set(this.cells);
      this.cells = wider;
    }
    this.rowOfDay.set(day, row);
    this.days = undefined;
    return row;
  }

  /** Puts the rows in order of day, so that a measurement reads memory straight through. */
  private sortedDays(): Int32Array {
    if (this.days) return this.days;
    const [{ rowOfDay, cells: unsorted }, days] = [this, Int32Array.from(this.rowOfDay.keys()).sort()];
    const cells = (this.cells = new Float64Array((days.length + 1) * ROW_WIDTH));
    this.series = new Float64Array(days.length * SERIES_TERMS);
    days.forEach((day, index) => {
      const row = rowOfDay.get(day)!;
      for (let column = 0; column < ROW_WIDTH; column++) cells[index * ROW_WIDTH + column] = unsorted[row + column]!;
      rowOfDay.set(day, index * ROW_WIDTH);
      this.copySeries(index * ROW_WIDTH);
    });
    return (this.days = days);
  }
}
