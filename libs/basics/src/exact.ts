import { Decimal, type DecimalText } from './decimal.js';

const { round } = Math;
const { isSafeInteger } = Number;

/** An exact amount for sums over many trades. It is a plain number while it is whole and a double can hold it. */
export type Exact = number | Decimal;

const MOST_SAFE_DIGITS = 15;

/** The decimal times ten to the power of `places`. */
export function exactOf(text: DecimalText, places = 0): Exact {
  const point = text.indexOf('.');
  const isWhole = point < 0 || text.length - point - 1 <= places;
  if (isWhole && text.length + places <= MOST_SAFE_DIGITS) return round(+text * 10 ** places);
  return new Decimal(text).times(10 ** places);
}

/** A sign of −1 subtracts. */
export function exactSum(a: Exact, b: Exact, sign: 1 | -1 = 1): Exact {
  if (typeof a === 'number' && typeof b === 'number' && isSafeInteger(a + sign * b)) return a + sign * b;
  return sign > 0 ? new Decimal(a).plus(b) : new Decimal(a).minus(b);
}

export function nearestNumber(amount: Exact): number {
  return typeof amount === 'number' ? amount : amount.toNumber();
}
