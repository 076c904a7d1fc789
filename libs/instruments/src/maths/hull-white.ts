import { type Day, yearsBetween } from '#market';
import type { DatedAmount } from '../instrument.js';
import { normalBelow, normalDensity } from './normal.js';
import { Panels, REACH_DEVIATIONS } from './panels.js';
import { rootBetween } from './root.js';

const { exp, expm1, log, max, min, sqrt } = Math;

// The state is the short rate less its forward. From one exercise date to the next it is normal, so the exercised
// tails integrate in closed form, and the smooth part between them by Gauss-Legendre. No kink lies between two nodes.
const PANEL_DEVIATIONS = 3.5;

// The nodes are spaced in deviations, so there must be some.
const LEAST_VOLATILITY = 1e-7;

/** A day on which what is left of a bond can be had for `call`, or handed back for `put`. Both include interest. */
export interface Exercise {
  day: Day;
  call: number;
  put: number;
}

export interface HullWhite {
  volatility: number;
  meanReversion: number;
}

/** In state x it is worth `worth` × exp(−`loading` × x). */
interface Claim {
  day: Day;
  years: number;
  worth: number;
  loading: number;
}

interface Edge {
  state: number;
  value: number;
  /** The convexity that the edge's own movement adds, for each unit of state-price density on it. */
  bend: number;
}

const decayed = (rate: number, years: number): number => (rate === 0 ? years : -expm1(-rate * years) / rate);

/** The bond from one exercise date, or from the valuation date, to the next. */
class Stage {
  /** The states in which the bond is left alone. The valuation date has none, since its state is known. */
  panels!: Panels;
  values: number[] = [];
  /** −∂value/∂shift at each node. */
  slopes: number[] = [];
  called: Edge = { state: 0, value: 0, bend: 0 };
  put = this.called;
  /** −∂value/∂shift in the state that `held` was last asked about. */
  private slope = 0;

  constructor(
    readonly flows: readonly Claim[],
    readonly onward?: { to: Stage; bond: Claim; decay: number; drift: number; deviation: number },
  ) {}

  /** The value of going on. */
  held(state: number): number {
    let value = 0;
    this.slope = 0;
    for (const { worth, loading, years } of this.flows) {
      const present = worth * exp(-loading * state);
      value += present;
      this.slope += years * present;
    }
    if (!this.onward) return value;
    const { to, bond, decay, drift, deviation } = this.onward;
    const { panels, values, slopes, called, put } = to;
    const mean = decay * state + drift;
    let expected =
      called.value * normalBelow((called.state - mean) / deviation) +
      put.value * normalBelow((mean - put.state) / deviation);
    let expectedSlope = 0;
    panels.weighFrom(mean);
    const { chances, first, end } = panels;
    for (let node = first; node < end; node++) {
      expected += chances[node]! * values[node]!;
      expectedSlope += chances[node]! * slopes[node]!;
    }
    const discount = bond.worth * exp(-bond.loading * state);
    this.slope += discount * (expectedSlope + bond.years * expected);
    return value + discount * expected;
  }

  /** Finds the states between which the bond is left alone, and values it there. Its value falls as the state rises. */
  settle({ call, put }: Exercise, least: number, most: number, arrival: number): void {
    const panelWidth = PANEL_DEVIATIONS * min(arrival, this.onward?.deviation ?? Infinity);
    const [highest, lowest] = [this.held(least), this.held(most)];
    const edge = (price: number, sign: number): Edge => {
      const bounded = (value: number) => min(call, max(put, value));
      if (!(price < highest)) return { state: least, value: bounded(highest), bend: 0 };
      if (price <= lowest) return { state: most, value: bounded(lowest), bend: 0 };
      const state = rootBetween((x) => log(this.held(x) / price), least, most);
      const step = 1e-3 * panelWidth;
      const steepness = (this.held(state - step) - this.held(state + step)) / (2 * step);
      this.held(state);
      return { state, value: price, bend: (sign * this.slope ** 2) / steepness };
    };
    [this.called, this.put] = [edge(call, -1), edge(put, 1)];
    this.panels = new Panels(this.called.state, this.put.state, panelWidth, arrival);
    for (const state of this.panels.nodes) {
      this.values.push(this.held(state));
      this.slopes.push(this.slope);
    }
  }
}

/** A bond with Bermudan calls and puts, by backward induction in the one-factor Hull-White model. */
export class BermudanBond {
  readonly value: number;
  private readonly first: Stage;

  /** Flows and exercises ascend, and are after `today`. A flow on an exercise date is paid in any case. */
  constructor(
    today: Day,
    flows: readonly DatedAmount[],
    exercises: readonly Exercise[],
    discount: (day: Day) => number,
    { volatility, meanReversion }: HullWhite,
  ) {
    const variance = (from: Day, to: Day) =>
      max(volatility, LEAST_VOLATILITY) ** 2 * decayed(2 * meanReversion, yearsBetween(from, to));
    let later: { stage: Stage; day: Day } | undefined;
    for (let index = exercises.length - 1; index >= -1; index--) {
      const exercise = exercises[index];
      const [from, until] = [exercise?.day ?? today, later?.day ?? Infinity];
      const [spread, discountHere] = [variance(today, from), discount(from)];
      const claim = ({ day, amount }: DatedAmount): Claim => {
        const years = yearsBetween(from, day);
        const loading = decayed(meanReversion, years);
        const worth = ((amount * discount(day)) / discountHere) * exp(-0.5 * loading ** 2 * spread);
        return { day, years, loading, worth };
      };
      const onwardTo = (to: Stage) => {
        const bond = claim({ day: until, amount: 1 });
        const decay = exp(-meanReversion * bond.years);
        return { to, bond, decay, drift: decay * bond.loading * spread, deviation: sqrt(variance(from, until)) };
      };
      const due = flows.filter(({ day }) => day > from && day <= until);
      const stage = new Stage(due.map(claim), later && onwardTo(later.stage));
      if (exercise) {
        const reach = REACH_DEVIATIONS * sqrt(spread);
        const arrival = sqrt(variance(exercises[index - 1]?.day ?? today, from));
        // Long flows are worth most where rates are low, which draws the states that matter downwards.
        const tilt = spread * decayed(meanReversion, yearsBetween(from, flows.at(-1)!.day));
        stage.settle(exercise, -reach - tilt, reach, arrival);
      }
      later = { stage, day: from };
    }
    this.first = later!.stage;
    this.value = this.first.held(0);
  }

  /**
   * The present value paid on each day, by one pass forward. Exercise is at its best already, so to first order a
   * shift moves only the discounting of these. To second order it also moves the edges, which is `extraConvexity`.
   */
  risk(): { presentValues: DatedAmount[]; extraConvexity: number } {
    const presentValues: DatedAmount[] = [];
    let extraConvexity = 0;
    for (let stage = this.first, nodes = [0], prices = Float64Array.of(1); ;) {
      const { flows, onward } = stage;
      for (const { day, worth, loading } of flows) {
        const amount = prices.reduce((sum, price, node) => sum + price * worth * exp(-loading * nodes[node]!), 0);
        presentValues.push({ day, amount });
      }
      if (!onward) return { presentValues, extraConvexity };
      const { to, bond, decay, drift, deviation } = onward;
      const { panels, called, put } = to;
      const reached = new Float64Array(panels.nodes.length);
      let exercised = 0;
      for (let from = 0; from < prices.length; from++) {
        const carried = prices[from]! * bond.worth * exp(-bond.loading * nodes[from]!);
        const mean = decay * nodes[from]! + drift;
        const below = (called.state - mean) / deviation;
        const above = (mean - put.state) / deviation;
        exercised += carried * (called.value * normalBelow(below) + put.value * normalBelow(above));
        if (called.bend !== 0) extraConvexity += (carried / deviation) * called.bend * normalDensity(below);
        if (put.bend !== 0) extraConvexity += (carried / deviation) * put.bend * normalDensity(above);
        panels.weighFrom(mean);
        const { chances, first, end } = panels;
        for (let node = first; node < end; node++) reached[node]! += carried * chances[node]!;
      }
      presentValues.push({ day: bond.day, amount: exercised });
      [stage, nodes, prices] = [to, panels.nodes, reached];
    }
  }
}
