/** For a base of zero or more. The last bit of `**` differs between versions of Node, and an audit must repeat it. */
export function power(base: number, exponent: number): number {
  return exponent === 0 ? 1 : Math.exp(exponent * Math.log(base));
}
