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

const QUOTIENT_PLACES = 20;

/** Cut off, never rounded, so that rounding it to a minor unit is exact. It is many times quicker than `div`. */
export function quotient({ c: digits, e: exponent, s: sign }: Decimal, wholeDivisor: number): Decimal {
  const shift = exponent + 1 - digits.length + QUOTIENT_PLACES;
  const scale = 10n ** BigInt(Math.abs(shift));
  const whole = BigInt(digits.join(''));
  const scaled = (shift < 0 ? whole / scale : whole * scale) / BigInt(wholeDivisor);
  return new Decimal(`${sign < 0 ? '-' : ''}${scaled}e-${QUOTIENT_PLACES}`);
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
