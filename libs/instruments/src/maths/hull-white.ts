import { countWhile } from '#basics';
import { type Day, yearsBetween } from '#market';
import { normalBelow, normalDensity } from './normal.js';
import { rootBetween } from './root.js';

const { ceil, exp, expm1, log, max, min, sqrt } = Math;

// The state is the short rate less its forward. From one exercise date to the next it is normal, so the exercised
// tails integrate in closed form, and the smooth part between them by Gauss-Legendre. No kink lies between two nodes.
const REACH_DEVIATIONS = 6.5;
const PANEL_DEVIATIONS = 3.5;
const HALF_RULE = [
  [0.1834346424956498, 0.362683783378362],
  [0.525532409916329, 0.3137066458778873],
  [0.7966664774136267, 0.2223810344533745],
  [0.9602898564975363, 0.1012285362903763],
] as const;
const RULE = [...HALF_RULE.map(([node, weight]) => [-node, weight] as const).reverse(), ...HALF_RULE];

// The nodes are spaced in deviations, so there must be some.
const LEAST_VOLATILITY = 1e-7;

export interface DatedAmount {
  day: Day;
  amount: number;
}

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
  nodes = [0];
  weights = [1];
  values: number[] = [];
  /** −∂value/∂shift at each node. */
  slopes: number[] = [];
  called: Edge = { state: 0, value: 0, bend: 0 };
  put = this.called;

  constructor(
    readonly flows: readonly Claim[],
    readonly onward?: { to: Stage; bond: Claim; decay: number; drift: number; deviation: number },
  ) {}

  /** The value of going on, and its fall for a parallel shift. */
  held(state: number): [value: number, slope: number] {
    let [value, slope] = [0, 0];
    for (const { worth, loading, years } of this.flows) {
      const present = worth * exp(-loading * state);
      value += present;
      slope += years * present;
    }
    if (!this.onward) return [value, slope];
    const { to, bond, decay, drift, deviation } = this.onward;
    const { nodes, weights, values, slopes, called, put } = to;
    const mean = decay * state + drift;
    let expected =
      called.value * normalBelow((called.state - mean) / deviation) +
      put.value * normalBelow((mean - put.state) / deviation);
    let expectedSlope = 0;
    const last = mean + REACH_DEVIATIONS * deviation;
    for (let node = to.firstNodeNear(mean, deviation); node < nodes.length && nodes[node]! < last; node++) {
      const chance = (weights[node]! * normalDensity((nodes[node]! - mean) / deviation)) / deviation;
      expected += chance * values[node]!;
      expectedSlope += chance * slopes[node]!;
    }
    const discount = bond.worth * exp(-bond.loading * state);
    return [value + discount * expected, slope + discount * (expectedSlope + bond.years * expected)];
  }

  firstNodeNear(mean: number, deviation: number): number {
    const first = mean - REACH_DEVIATIONS * deviation;
    return countWhile(this.nodes, (node) => node < first);
  }

  /** Finds the states between which the bond is left alone, and values it there. Its value falls as the state rises. */
  settle({ call, put }: Exercise, least: number, most: number, panelWidth: number): void {
    const [highest, lowest] = [this.held(least)[0], this.held(most)[0]];
    const edge = (price: number, sign: number): Edge => {
      const bounded = (value: number) => min(call, max(put, value));
      if (!(price < highest)) return { state: least, value: bounded(highest), bend: 0 };
      if (price <= lowest) return { state: most, value: bounded(lowest), bend: 0 };
      const state = rootBetween((x) => log(this.held(x)[0] / price), least, most);
      const step = 1e-3 * panelWidth;
      const steepness = (this.held(state - step)[0] - this.held(state + step)[0]) / (2 * step);
      return { state, value: price, bend: (sign * this.held(state)[1] ** 2) / steepness };
    };
    [this.called, this.put, this.nodes, this.weights] = [edge(call, -1), edge(put, 1), [], []];
    const span = this.put.state - this.called.state;
    const panels = ceil(span / panelWidth);
    for (let panel = 0; panel < panels; panel++) {
      for (const [offset, weight] of RULE) {
        const state = this.called.state + (span * (panel + (1 + offset) / 2)) / panels;
        const [value, slope] = this.held(state);
        this.nodes.push(state);
        this.weights.push((weight * span) / (2 * panels));
        this.values.push(value);
        this.slopes.push(slope);
      }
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
        const finest = min(arrival, stage.onward?.deviation ?? Infinity);
        stage.settle(exercise, -reach - tilt, reach, PANEL_DEVIATIONS * finest);
      }
      later = { stage, day: from };
    }
    this.first = later!.stage;
    this.value = this.first.held(0)[0];
  }

  /**
   * The present value paid on each day, by one pass forward. Exercise is at its best already, so to first order a
   * shift moves only the discounting of these. To second order it also moves the edges, which is `extraConvexity`.
   */
  risk(): { presentValues: DatedAmount[]; extraConvexity: number } {
    const presentValues: DatedAmount[] = [];
    let extraConvexity = 0;
    for (let stage = this.first, prices = [1]; ;) {
      const { nodes, flows, onward } = stage;
      for (const { day, worth, loading } of flows) {
        const amount = prices.reduce((sum, price, node) => sum + price * worth * exp(-loading * nodes[node]!), 0);
        presentValues.push({ day, amount });
      }
      if (!onward) return { presentValues, extraConvexity };
      const { to, bond, decay, drift, deviation } = onward;
      const reached = to.nodes.map(() => 0);
      let exercised = 0;
      prices.forEach((price, from) => {
        const carried = price * bond.worth * exp(-bond.loading * nodes[from]!);
        const mean = decay * nodes[from]! + drift;
        const [below, above] = [(to.called.state - mean) / deviation, (mean - to.put.state) / deviation];
        exercised += carried * (to.called.value * normalBelow(below) + to.put.value * normalBelow(above));
        extraConvexity +=
          (carried / deviation) * (to.called.bend * normalDensity(below) + to.put.bend * normalDensity(above));
        const last = mean + REACH_DEVIATIONS * deviation;
        for (let node = to.firstNodeNear(mean, deviation); node < reached.length && to.nodes[node]! < last; node++) {
          reached[node]! +=
            (carried * to.weights[node]! * normalDensity((to.nodes[node]! - mean) / deviation)) / deviation;
        }
      });
      presentValues.push({ day: bond.day, amount: exercised });
      [stage, prices] = [to, reached];
    }
  }
}
