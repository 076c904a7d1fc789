import { getOrAdd } from '#basics';
import { type Day, NO_SHIFT, type Shift, yearsBetween } from '#market';
import type { Calibration, MarketView, Model, Pricer } from '../instrument.js';
import { BermudanBond, type Exercise } from '../maths/hull-white.js';
import { discountAt, presentValue } from '../pricing.js';
import { Bond } from './bond.js';
import type { BondTerms, OptionTerms } from './terms.js';

/** A bond with calls or puts. Its flows to maturity are on the ladder, and the model adds what the options are worth. */
export class CallableBond extends Bond implements Model {
  readonly model = this;
  private readonly exercises: Exercise[];

  constructor(private readonly options: BondTerms & OptionTerms) {
    super(options);
    const byDay = new Map<Day, Exercise>();
    for (const right of ['call', 'put'] as const) {
      for (const { date: day, price } of options[`${right}s`] ?? []) {
        getOrAdd(byDay, day, () => ({ day, call: Infinity, put: 0 }))[right] = Number(price) / 100 + this.earned(day);
      }
    }
    this.exercises = [...byDay.values()].filter(({ day }) => day < options.maturity).sort((a, b) => a.day - b.day);
  }

  pricer(market: MarketView, { spread }: Calibration): Pricer {
    const { today } = market;
    const exercises = this.exercises.filter(({ day }) => day > today);
    if (exercises.length === 0) return { valueUnder: () => 0 };
    const [{ flows }, curve] = [this.project(today), market.curveOf('curve')];
    const parameters = { volatility: this.options.volBp! / 10_000, meanReversion: this.options.meanReversion! };
    const solve = (shift: Shift) => {
      const shifted = curve.shifted(shift);
      const bond = new BermudanBond(today, flows, exercises, (day) => discountAt(shifted, spread, day), parameters);
      return { bond, value: bond.value - presentValue(flows, shifted, spread) };
    };
    return {
      valueUnder: (shift) => solve(shift).value,
      closedForm() {
        const { bond, value } = solve(NO_SHIFT);
        const { presentValues, extraConvexity } = bond.risk();
        for (const { day, amount } of flows)
          presentValues.push({ day, amount: -amount * discountAt(curve, spread, day) });
        const dollarConvexity = presentValues.reduce(
          (sum, { day, amount }) => sum + amount * yearsBetween(today, day) ** 2,
          extraConvexity,
        );
        return { value, presentValues, dollarConvexity };
      },
    };
  }
}
