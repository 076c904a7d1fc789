import { getOrAdd } from '#basics';
import { type Day, dayText, NO_SHIFT, type Shift, yearsBetween } from '#market';
import type { Calibration, MarketView, Model, Notice, Pricer } from '../instrument.js';
import { BermudanBond, type Exercise } from '../maths/hull-white.js';
import { discountAt, presentValue } from '../pricing.js';
import { smallVolatilityNotices } from '../small-volatility.js';
import { Bond } from './bond.js';
import type { BondTerms, OptionTerms } from './terms.js';

// Per 1 of face. A smaller gain would hardly pay for an exercise, and leaves the value nearly right either way.
const LEAST_CLEAR_GAIN = 0.01;

// A zero-coupon bond can be callable far below par.
const [LEAST_USUAL_PRICE, MOST_USUAL_PRICE] = [20, 200];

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

  notices(market: MarketView, calibration: Calibration): Notice[] {
    if (market.today >= this.lastDay) return [];
    const hasChoiceLeft = this.exercises.some(({ day }) => day > market.today);
    return [
      ...this.passedExerciseNotices(market, calibration),
      ...this.priceNotices(),
      ...(hasChoiceLeft ? smallVolatilityNotices('volBp', [this.options.volBp!]) : []),
    ];
  }

  /** It judges by the flows alone. The worth of waiting would take a solve for each date. */
  private passedExerciseNotices(market: MarketView, { spread, quote }: Calibration): Notice[] {
    const passed = this.exercises.filter(({ day }) => day <= market.today && day > (quote?.date ?? -Infinity));
    for (const { day, call, put } of passed.reverse()) {
      const then = market.curveInForce(day, 'curve');
      const [curve, on] = then ? [then, day] : [market.curveOf('curve'), market.today];
      const dirty = presentValue(this.project(on).flows, curve, spread) / discountAt(curve, spread, on);
      const kept = dirty - this.earned(on) + this.earned(day);
      if (Math.max(kept - call, put - kept) <= LEAST_CLEAR_GAIN) continue;
      const text =
        `is valued as if its ${kept > call ? 'call' : 'put'} of ${dayText(day)} was not exercised, though that looks worthwhile. ` +
        'Send instrument.redeemed, or a quote of that date or later.';
      return [{ code: 'exercise-passed', text }];
    }
    return [];
  }

  private priceNotices(): Notice[] {
    return (['call', 'put'] as const).flatMap((right) => {
      const odd = this.options[`${right}s`]?.find(
        ({ price }) => Number(price) < LEAST_USUAL_PRICE || Number(price) > MOST_USUAL_PRICE,
      );
      if (!odd) return [];
      const text = `has a ${right} at ${odd.price} on ${dayText(odd.date)}. Check it: a price is per 100 of face.`;
      return [{ code: 'unusual-terms', text }];
    });
  }
}
