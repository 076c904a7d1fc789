/** Cumulative paid claims by origin year, each from its first year of development. */
export type Triangle = ReadonlyMap<number, readonly number[]>;

export interface Runoff {
  /** The share of ultimate claims that is paid in each year of development. */
  pattern: number[];
  /** What is still to be paid, by calendar year. */
  payments: Map<number, number>;
}

/** The volume-weighted chain ladder. The tail is paid in the year after the last one that the triangle shows. */
export function chainLadder(triangle: Triangle, tailFactor: number): Runoff {
  const origins = [...triangle.values()];
  const factors = Array.from({ length: Math.max(...origins.map(({ length }) => length)) - 1 }, (_none, lag) => {
    const developed = origins.filter(({ length }) => length > lag + 1);
    const paidAt = (age: number) => developed.reduce((sum, paid) => sum + paid[age]!, 0);
    return paidAt(lag + 1) / paidAt(lag);
  });
  if (tailFactor !== 1) factors.push(tailFactor);

  const payments = new Map<number, number>();
  for (const [origin, paid] of triangle) {
    let cumulative = paid.at(-1)!;
    for (let lag = paid.length; lag <= factors.length; lag++) {
      payments.set(origin + lag, (payments.get(origin + lag) ?? 0) + cumulative * (factors[lag - 1]! - 1));
      cumulative *= factors[lag - 1]!;
    }
  }
  const paidShares = factors.reduceRight((shares, factor) => [shares[0]! / factor, ...shares], [1]);
  return { pattern: paidShares.map((share, lag) => share - (paidShares[lag - 1] ?? 0)), payments };
}
