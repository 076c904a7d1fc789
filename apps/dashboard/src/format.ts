import type { LimitReading } from './api/shapes.js';

type Figure = number | null | undefined;

const formats = new Map<string, Intl.NumberFormat>();

/** As the command line writes them, whatever the browser's language, so that a figure reads the same to everyone. */
function written(value: Figure, options: Intl.NumberFormatOptions): string {
  if (value === null || value === undefined) return 'n/a';
  const key = JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options }));
  return formats.get(key)!.format(value).replace('-', '−');
}

const placed = (places: number) => ({ minimumFractionDigits: places, maximumFractionDigits: places });

export const fixed = (value: Figure, places = 0): string => written(value, placed(places));
export const signed = (value: Figure, places = 0): string =>
  written(value, { ...placed(places), signDisplay: 'exceptZero' });
export const percent = (ratio: Figure): string => written(ratio, { ...placed(2), style: 'percent' });
export const brief = (value: Figure): string => written(value, { notation: 'compact', maximumSignificantDigits: 4 });
export const plain = (value: Figure): string => written(value, { maximumFractionDigits: 6 });

/** Groups an exact decimal's digits without passing it through a double. */
export function exact(decimal: string): string {
  return decimal.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ',')).replace('-', '−');
}

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${fixed(count)} ${count === 1 ? noun : plural}`;
export const capitalized = (text: string): string => text.replace(/^./, (first) => first.toUpperCase());
export const instant = (iso: string): string => `${iso.slice(0, 10)} ${iso.slice(11, 19)} UTC`;

type Unit = LimitReading['unit'];
const PLACES: Record<Unit, number> = {
  years: 3,
  'years²': 2,
  'years³': 1,
  '%': 2,
  currency: 0,
  trades: 0,
  quantity: 0,
};

export function limitValue(unit: Unit, value: Figure): string {
  return `${fixed(value, PLACES[unit])}${unit === '%' && typeof value === 'number' ? '%' : ''}`;
}

export function boundText({ unit, shape, center }: LimitReading, bound: Figure): string {
  if (typeof bound !== 'number') return 'none';
  const size = `${unit === 'currency' ? fixed(bound) : plain(bound)}${unit === '%' ? '%' : ''}`;
  return { band: `${center ? `${plain(center)} ± ` : '±'}${size}`, cap: `≤ ${size}`, floor: `≥ ${size}` }[shape];
}
