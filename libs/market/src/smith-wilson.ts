import { Matrix, solve } from 'ml-matrix';
import { countWhile, Refusal } from '#basics';

/** A liquid instrument that the curve must reprice. */
export interface PricedFlows {
  price: number;
  flows: readonly { years: number; amount: number }[];
}

export interface SmithWilson {
  /** The ultimate forward rate, continuously compounded. */
  ultimate: number;
  alpha: number;
  /** The liquid instruments' payment times, ascending, and the weight of each: the vector that EIOPA calls Qb. */
  years: readonly number[];
  weights: readonly number[];
}

const [LEAST_ALPHA, MOST_ALPHA] = [0.05, 1];
const CONVERGENCE_TOLERANCE = 1e-4;

function kernel(alpha: number, a: number, b: number): number {
  const [early, late] = [alpha * Math.min(a, b), alpha * Math.max(a, b)];
  return early - Math.exp(-late) * Math.sinh(early);
}

/** The discount factor at any term. The kernel separates, so running sums stand in for a pass over every payment. */
export function smithWilsonDiscount({ ultimate, alpha, years, weights }: SmithWilson): (term: number) => number {
  const zeros = () => new Float64Array(years.length + 1);
  const [level, growing, slope, fading] = [zeros(), zeros(), zeros(), zeros()];
  years.forEach((time, index) => {
    level[index + 1] = level[index]! + weights[index]! * alpha * time;
    growing[index + 1] = growing[index]! + weights[index]! * Math.sinh(alpha * time);
    const back = years.length - 1 - index;
    slope[back] = slope[back + 1]! + weights[back]! * alpha;
    fading[back] = fading[back + 1]! + weights[back]! * Math.exp(-alpha * years[back]!);
  });
  return (term) => {
    const passed = countWhile(years, (time) => time <= term);
    const earlier = level[passed]! - Math.exp(-alpha * term) * growing[passed]!;
    const later = term * slope[passed]! - Math.sinh(alpha * term) * fading[passed]!;
    return Math.exp(-ultimate * term) * (1 + earlier + later);
  };
}

function fitter(instruments: readonly PricedFlows[], ultimate: number): (alpha: number) => SmithWilson {
  const years = [...new Set(instruments.flatMap(({ flows }) => flows.map((flow) => flow.years)))].sort((a, b) => a - b);
  const discounted = Matrix.zeros(instruments.length, years.length);
  instruments.forEach(({ flows }, row) => {
    for (const flow of flows)
      discounted.set(row, years.indexOf(flow.years), flow.amount * Math.exp(-ultimate * flow.years));
  });
  const excess = Matrix.columnVector(discounted.sum('row').map((value, row) => instruments[row]!.price - value));
  const byTime = discounted.transpose();
  return (alpha) => {
    const kernels = new Matrix(years.map((a) => years.map((b) => kernel(alpha, a, b))));
    const weights = byTime.mmul(solve(discounted.mmul(kernels).mmul(byTime), excess)).to1DArray();
    return { ultimate, alpha, years, weights };
  };
}

function hasConverged({ alpha, years, weights }: SmithWilson): boolean {
  const term = Math.max(years.at(-1)! + 40, 60);
  const level = years.reduce((sum, time, index) => sum + weights[index]! * alpha * time, 1);
  const tail =
    Math.exp(-alpha * term) * years.reduce((sum, time, index) => sum + weights[index]! * Math.sinh(alpha * time), 0);
  return Math.abs(alpha * tail) <= CONVERGENCE_TOLERANCE * (level - tail);
}

/** With no `alpha`, it takes the least that brings the forward within 1 bp of the ultimate rate at the convergence point. */
export function fitSmithWilson(instruments: readonly PricedFlows[], ultimate: number, alpha?: number): SmithWilson {
  const fitWith = fitter(instruments, ultimate);
  const first = fitWith(alpha ?? LEAST_ALPHA);
  if (alpha !== undefined || hasConverged(first)) return first;
  if (!hasConverged(fitWith(MOST_ALPHA))) {
    const message = `No alpha up to ${MOST_ALPHA} brings this curve to its ultimate forward rate. Check the rates, or give alpha.`;
    throw Refusal.at('data.extrapolation.alpha', 'curve-not-fitted', message);
  }
  // In millionths, which is how EIOPA publishes it.
  let [low, high] = [LEAST_ALPHA * 1e6, MOST_ALPHA * 1e6];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (hasConverged(fitWith(middle / 1e6))) high = middle;
    else low = middle;
  }
  return fitWith(high / 1e6);
}
