export interface TimedAmount {
  time: number;
  amount: number;
}

/**
 * The r at which the sum of amount × exp(−r × time) equals a value, or NaN if there is none. Amounts are not negative,
 * so the sum's logarithm is convex in r and Newton's method converges from anywhere.
 */
export function flatRateFor(flows: readonly TimedAmount[], value: number): number {
  let rate = 0;
  for (let step = 0; step < 200; step++) {
    // Factoring out the largest exponent keeps an extreme price from overflowing.
    let largest = -Infinity;
    for (const { time } of flows) largest = Math.max(largest, -rate * time);
    let [sum, timed] = [0, 0];
    for (const { time, amount } of flows) {
      const worth = amount * Math.exp(-rate * time - largest);
      sum += worth;
      timed += time * worth;
    }
    const excess = largest + Math.log(sum / value);
    rate += (excess * sum) / timed;
    if (!Number.isFinite(rate)) return NaN;
    if (Math.abs(excess) < 1e-11) return rate;
  }
  return NaN;
}
