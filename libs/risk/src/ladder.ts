import { countWhile } from '#basics';
import type { Flow } from '#instruments';
import { type Curve, type Day, yearsBetween } from '#market';
import type { ExposureSum } from './exposure.js';

/** Flows that share a spread, with the amount of each in currency. */
export interface Posting {
  flows: readonly Pick<Flow, 'day' | 'kind'>[];
  amounts: Float64Array;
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

export function anchorOf(today: Day): Day {
  return Math.floor(today / ANCHOR_SPACING_DAYS) * ANCHOR_SPACING_DAYS;
}

/** Whether a posting at this spread stays right when the date moves, as long as the anchor does not. */
export function outlastsDate(spread: number): boolean {
  return Math.abs(spread) <= WIDEST_SERIES_SPREAD;
}

/** Flows netted by day and weighted by their spreads, so that valuing a book takes one pass however many bonds it has. */
export class Ladder {
  /** False once a sum has grown too large to be exact. Taking a posting back could then leave a trace. */
  isExact = true;
  private readonly rowOfDay = new Map<Day, number>();
  private ascending: { days: Int32Array; rows: Int32Array } | undefined;
  private cells = new Float64Array(64 * ROW_WIDTH);

  constructor(readonly anchor: Day) {}

  /** A sign of −1 takes a posting back out. */
  post({ flows, amounts, spread, today }: Posting, sign: 1 | -1): void {
    const [terms, origin] = outlastsDate(spread) ? [SERIES_TERMS, this.anchor] : [1, today];
    flows.forEach(({ day, kind }, index) => {
      const amount = amounts[index]!;
      if (amount === 0) return;
      if (kind === 'reset' && day === today) {
        this.add(this.rowOf(SPOT), amount, sign);
        return;
      }
      const row = this.rowOf(day);
      if (kind !== 'reset') this.add(row + CASH_COLUMN, amount, sign);
      if (day <= origin) return;
      let weight = amount * Math.exp(-spread * yearsBetween(origin, day));
      for (let term = 0; term < terms && weight !== 0; weight *= spread / ++term)
        this.add(row + 2 * term, weight, sign);
    });
  }

  /** The net amount paid on or before a day. */
  paidThrough(today: Day): number {
    const { days, rows } = this.sorted();
    let [whole, fraction] = [0, 0];
    for (let index = 0; index < days.length && days[index]! <= today; index++) {
      whole += this.cells[rows[index]! + CASH_COLUMN]!;
      fraction += this.cells[rows[index]! + CASH_COLUMN + 1]!;
    }
    return whole + fraction;
  }

  /** Adds the flows after the valuation date to an exposure. The curve is asked for only if there are any. */
  measure(today: Day, curveOf: () => Curve, sum: ExposureSum): void {
    const { cells } = this;
    const { days, rows } = this.sorted();
    const sinceAnchor = yearsBetween(this.anchor, today);
    const spot = this.rowOfDay.get(SPOT);
    if (spot !== undefined) sum.addPresentValue(today, cells[spot]! + cells[spot + 1]!);

    let curve: Curve | undefined;
    for (let index = countWhile(days, (day) => day <= today); index < days.length; index++) {
      let weight = 0;
      for (let cell = rows[index]! + CASH_COLUMN - 2; cell >= rows[index]!; cell -= 2) {
        weight = weight * sinceAnchor + (cells[cell]! + cells[cell + 1]!);
      }
      if (weight !== 0) sum.addPresentValue(days[index]!, weight * (curve ??= curveOf()).discount(days[index]!));
    }
  }

  private add(cell: number, amount: number, sign: number): void {
    const whole = Math.round(amount);
    const total = (this.cells[cell]! += sign * whole);
    this.cells[cell + 1]! += (sign * Math.round((amount - whole) * GRID)) / GRID;
    if (!(Math.abs(total) < MOST_EXACT)) this.isExact = false;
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
    this.ascending = undefined;
    return row;
  }

  private sorted(): { days: Int32Array; rows: Int32Array } {
    if (this.ascending) return this.ascending;
    const days = Int32Array.from(this.rowOfDay.keys()).sort();
    return (this.ascending = { days, rows: days.map((day) => this.rowOfDay.get(day)!) });
  }
}
