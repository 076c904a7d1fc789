const { abs, exp, log, max, min, sqrt } = Math;

const ROOT_TWO_PI = sqrt(2 * Math.PI);

// Further out, a tail is lost in the rounding of 1.
const WIDEST_DEVIATE = 8.3;

export function normalDensity(x: number): number {
  return exp(-0.5 * x * x) / ROOT_TWO_PI;
}

/** By its power series, which is right to about 1e-15 and, unlike a fitted curve, has no joins to show in convexity. */
export function normalBelow(x: number): number {
  if (abs(x) > WIDEST_DEVIATE) return Number(x > 0);
  let sum = x;
  for (let term = x, odd = 3; abs(term) > 1e-17 * abs(sum); odd += 2) sum += term *= (x * x) / odd;
  return min(1, max(0, 0.5 + sum * normalDensity(x)));
}

/** Undiscounted. `sign` is 1 for a call and −1 for a put, and `deviation` is volatility × √years. */
export function black(sign: number, forward: number, strike: number, deviation: number): number {
  if (deviation === 0 || forward <= 0) return max(0, sign * (forward - strike));
  const upper = log(forward / strike) / deviation + deviation / 2;
  return max(0, sign * (forward * normalBelow(sign * upper) - strike * normalBelow(sign * (upper - deviation))));
}

/** The same for a normally distributed forward, which may be negative. */
export function bachelier(sign: number, forward: number, strike: number, deviation: number): number {
  const gain = sign * (forward - strike);
  if (deviation === 0) return max(0, gain);
  return max(0, gain * normalBelow(gain / deviation) + deviation * normalDensity(gain / deviation));
}
