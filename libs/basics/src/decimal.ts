import Big from 'big.js';

/** Exact decimal arithmetic. It rounds half away from zero, and never prints an exponent. */
export const Decimal = Big();
Decimal.RM = Big.roundHalfUp;
Decimal.DP = 80;
Decimal.NE = -1e6;
Decimal.PE = 1e6;
export type Decimal = Big;

/** A decimal in its shortest plain form, so that equal values are equal strings. */
export type DecimalText = string;

export const ZERO = new Decimal(0);

export function decimalText(value: Decimal, places?: number): DecimalText {
  const rounded = places === undefined ? value : value.round(places);
  return rounded.eq(0) ? '0' : rounded.toString();
}

// ISO 4217's exceptions to two digits. Intl has its own table, which differs from ISO's and between Node versions.
const MINOR_DIGITS = new Map(
  Object.entries({
    0: 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF',
    3: 'BHD IQD JOD KWD LYD OMR TND',
    4: 'CLF UYW',
  }).flatMap(([digits, codes]) => codes.split(' ').map((code) => [code, Number(digits)] as const)),
);

export function minorDigits(currency: string): number {
  return MINOR_DIGITS.get(currency) ?? 2;
}

export function roundToMinorUnit(amount: Decimal | number, currency: string): Decimal {
  return new Decimal(amount).round(minorDigits(currency));
}
