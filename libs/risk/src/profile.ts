import { compareText, getOrAdd } from '#basics';
import type { Flow, Pricer } from '#instruments';
import { type Curve, type Day, interpolated, keyRateShape, NO_SHIFT, type Shift, yearsBetween } from '#market';
import type { Portfolio, StandingFlows } from '#portfolio';
import type { PostedHolding } from './posted-holding.js';
import { scaledShift } from './exposure.js';
import { LiabilityLadder } from './liability-ladder.js';
import type { CurveRole, Market } from './market.js';
import type { Unit } from './unit.js';

// Each is small enough to leave out the next derivative, and large enough to stay clear of a model's own noise.
const [SLOPE_BUMP, CURVATURE_BUMP] = [1e-6, 2e-4];
const MODEL_KNOTS = [0, 0.25, 0.5, 0.75, ...Array.from({ length: 120 }, (_none, index) => index + 1)];

interface DatedValue {
  years: number;
  presentValue: number;
  beta: number;
}

interface ModelPart {
  pricer: Pricer;
  quantity: number;
  beta: number;
}

/** How something's value depends on zero rates: present values by term, and the models that no flows can stand for. */
export class RateProfile {
  private readonly byBeta = new Map<number, Map<Day, number>>();
  private readonly models: ModelPart[] = [];
  private firstOrder: { values: DatedValue[]; bumped: ModelPart[] } | undefined;

  constructor(private readonly market: Market) {}

  get hasModels(): boolean {
    return this.models.length > 0;
  }

  addFlows(
    flows: readonly Pick<Flow, 'day'>[],
    amounts: ArrayLike<number>,
    role: CurveRole,
    spread: number,
    beta = 1,
  ): this {
    const { today } = this.market;
    let curve: Curve | undefined;
    flows.forEach(({ day }, index) => {
      if (day <= today || amounts[index] === 0) return;
      const discount = (curve ??= this.market.curve(role)).discount(day) * Math.exp(-spread * yearsBetween(today, day));
      this.addValue(day, amounts[index]! * discount, beta);
    });
    return this;
  }

  addModel(pricer: Pricer | undefined, quantity: number, beta = 1): this {
    if (pricer) this.models.push({ pricer, quantity, beta });
    this.firstOrder = undefined;
    return this;
  }

  add(other: RateProfile, weight: number): this {
    for (const [beta, byDay] of other.byBeta)
      for (const [day, value] of byDay) this.addValue(day, weight * value, beta);
    for (const { pricer, quantity, beta } of other.models) this.addModel(pricer, weight * quantity, beta);
    return this;
  }

  /** −V′ for a shift of this shape. */
  slopeAlong(shape: Shift): number {
    const { values, bumped } = this.linearized();
    const fixed = values.reduce(
      (sum, { years, presentValue, beta }) => sum + beta * presentValue * years * shape(years),
      0,
    );
    return fixed + bumpedSlope(bumped, shape);
  }

  /** Σ tⁿ × present value: D1, D2 or D3 times the value. For a model it is the slope along the shape tⁿ⁻¹. */
  dollarMoment(order: 1 | 2 | 3): number {
    // The shape is scaled so that a model's bump stays small at the long end.
    const scale = 30 ** (order - 1);
    return scale * this.slopeAlong((years) => years ** (order - 1) / scale);
  }

  /** To first order, the value moves as these do. Models with no closed form are not in them. */
  presentValues(): readonly DatedValue[] {
    return this.linearized().values;
  }

  /** The terms at which Shiu's sum turns, ascending from 0. It is linear between them. */
  shiuTerms(): number[] {
    const { values, bumped } = this.linearized();
    const terms = [
      0,
      ...values.map(({ years, beta }) => Math.max(0, beta * years)),
      ...(bumped.length > 0 ? MODEL_KNOTS : []),
    ];
    return [...new Set(terms)].sort((a, b) => a - b);
  }

  /** Σ present value × max(t − u, 0) for each u, in any order. A yield beta stretches a flow's term. */
  shiuSums(terms: readonly number[]): number[] {
    const { values, bumped } = this.linearized();
    const latestFirst = values.toSorted((a, b) => b.beta * b.years - a.beta * a.years);
    const beyond = (term: number) => bumpedSlope(bumped, (years) => Math.max(0, 1 - term / years));
    const modelled = bumped.length > 0 ? interpolated(MODEL_KNOTS, MODEL_KNOTS.map(beyond)) : NO_SHIFT;
    const sums = terms.map(modelled);
    let [passed, total, timed] = [0, 0, 0];
    for (const [index, term] of [...terms.entries()].sort(([, a], [, b]) => b - a)) {
      for (let next; (next = latestFirst[passed]) && next.beta * next.years > term; passed++) {
        total += next.presentValue;
        timed += next.beta * next.years * next.presentValue;
      }
      sums[index]! += timed - term * total;
    }
    return sums;
  }

  /** The second derivatives in each pair of key rates, in currency. They sum to the dollar convexity. */
  keyRateHessian(keyDays: readonly Day[]): number[][] {
    const keyYears = keyDays.map((day) => yearsBetween(this.market.today, day));
    const shapes = keyYears.map((_years, key) => keyRateShape(keyYears, key));
    const hessian = bumpedHessian(this.models, shapes);
    for (const { years, presentValue, beta } of this.fixedValues()) {
      const heights = shapes.map((shape) => shape(years));
      heights.forEach((height, row) => {
        if (height === 0) return;
        heights.forEach(
          (other, column) => (hessian[row]![column]! += presentValue * (beta * years) ** 2 * height * other),
        );
      });
    }
    return hessian;
  }

  private addValue(day: Day, presentValue: number, beta: number): void {
    const byDay = getOrAdd(this.byBeta, beta, () => new Map<Day, number>());
    byDay.set(day, (byDay.get(day) ?? 0) + presentValue);
    this.firstOrder = undefined;
  }

  private fixedValues(): DatedValue[] {
    return [...this.byBeta].flatMap(([beta, byDay]) =>
      [...byDay].map(([day, presentValue]) => ({ years: yearsBetween(this.market.today, day), presentValue, beta })),
    );
  }

  private linearized(): { values: DatedValue[]; bumped: ModelPart[] } {
    if (this.firstOrder) return this.firstOrder;
    const [netted, bumped] = [new RateProfile(this.market), [] as ModelPart[]];
    for (const [beta, byDay] of this.byBeta) netted.byBeta.set(beta, new Map(byDay));
    for (const model of this.models) {
      const form = model.pricer.closedForm?.();
      if (!form) bumped.push(model);
      for (const { day, amount } of form?.presentValues ?? [])
        netted.addValue(day, model.quantity * amount, model.beta);
    }
    return (this.firstOrder = { values: netted.fixedValues(), bumped });
  }
}

function valueOf(models: readonly ModelPart[], shape: Shift, size: number): number {
  return models.reduce(
    (sum, { pricer, quantity, beta }) => sum + quantity * pricer.valueUnder(scaledShift(shape, beta * size)),
    0,
  );
}

function bumpedSlope(models: readonly ModelPart[], shape: Shift): number {
  return (valueOf(models, shape, -SLOPE_BUMP) - valueOf(models, shape, SLOPE_BUMP)) / (2 * SLOPE_BUMP);
}

function bumpedHessian(models: readonly ModelPart[], shapes: readonly Shift[]): number[][] {
  const base = valueOf(models, NO_SHIFT, 1);
  const along = (shape: Shift) =>
    (valueOf(models, shape, CURVATURE_BUMP) + valueOf(models, shape, -CURVATURE_BUMP) - 2 * base) / CURVATURE_BUMP ** 2;
  const own = shapes.map(along);
  const hessian = shapes.map(() => shapes.map(() => 0));
  shapes.forEach((shape, row) => {
    hessian[row]![row] = own[row]!;
    shapes.slice(0, row).forEach((other, column) => {
      if (own[row] === 0 || own[column] === 0) return;
      const together = along((years) => shape(years) + other(years));
      hessian[row]![column] = hessian[column]![row] = (together - own[row]! - own[column]!) / 2;
    });
  });
  return hessian;
}

/** The parts of a valuation that profiles are made from. */
export interface Profiled {
  market: Market;
  portfolio: Portfolio;
  postings: ReadonlyMap<string, PostedHolding>;
  liabilityFlows: readonly StandingFlows[];
}

export function assetProfile({ market, postings }: Profiled): RateProfile {
  const profile = new RateProfile(market);
  for (const id of [...postings.keys()].sort(compareText)) {
    const { flows, amounts, instrument, spread, beta, repriced, quantity } = postings.get(id)!;
    profile.addFlows(flows, amounts, instrument.curveRole, spread, beta).addModel(repriced?.pricer, quantity, beta);
  }
  return profile;
}

export function liabilityProfile({ market, portfolio, liabilityFlows }: Profiled): RateProfile {
  const profile = new RateProfile(market);
  for (const { cashflows, spreadBp, marginPct } of liabilityFlows) {
    const amounts = cashflows.map(({ amount }) => Number(amount) * (Number(amount) > 0 ? 1 + marginPct / 100 : 1));
    profile.addFlows(
      cashflows.map(({ date }) => ({ day: date })),
      amounts,
      'liabilityCurve',
      spreadBp / 10_000,
    );
  }
  const annuities = new LiabilityLadder(
    liabilityFlows.filter(({ annuity }) => annuity),
    market,
    portfolio.terms.currency,
  );
  for (const { repriced, loading } of annuities.responses) profile.addModel(repriced.pricer, loading);
  return profile;
}

export function surplusProfile(book: Profiled): RateProfile {
  return assetProfile(book).add(liabilityProfile(book), -1);
}

/** One unit bought on the valuation date, or with a sign of −1 sold. */
export function unitProfile(
  market: Market,
  { instrument, flows, mark, pricer, beta }: Unit,
  sign: 1 | -1,
): RateProfile {
  const amounts = flows.map(({ amount }) => sign * amount);
  return new RateProfile(market)
    .addFlows(flows, amounts, instrument.curveRole, mark.spread, beta)
    .addModel(pricer, sign, beta);
}
