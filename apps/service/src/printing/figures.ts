import { getOrAdd } from '#basics';
import { type Breach, labelOf, type LimitIdentity, LIMITS, type LimitUnit } from '#risk';

const formatsByPlaces = new Map<number, Intl.NumberFormat>();

export function figure(value: number | null | undefined, places = 0): string {
  if (value === null || value === undefined) return 'n/a';
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  const format = getOrAdd(formatsByPlaces, places, () => new Intl.NumberFormat('en-US', digits));
  return format.format(value).replace(/^-(?=[0.]+$)/, '');
}

const PLACES: Record<LimitUnit, number> = {
  years: 4,
  'years²': 4,
  'years³': 2,
  '%': 2,
  currency: 2,
  trades: 0,
  quantity: 2,
};

export function limitLabel(identity: LimitIdentity): string {
  return labelOf(identity).replace(/^./, (first) => first.toUpperCase());
}

export function limitFigure(limit: Breach['limit'], value: number | null): string {
  const { unit } = LIMITS[limit];
  return `${figure(value, PLACES[unit])}${unit === '%' && value !== null ? '%' : ''}`;
}

export function boundText({ limit, bound, center }: Breach): string {
  const words = { band: 'within ±', cap: 'at most ', floor: 'at least ' }[LIMITS[limit].shape];
  return `${words}${limitFigure(limit, bound)}${center === undefined ? '' : ` of ${limitFigure(limit, center)}`}`;
}

/** Why each limit that has no value could not be evaluated. */
export function unevaluatedTexts(breaches: readonly Breach[]): string[] {
  return breaches.flatMap((each) => (each.reason ? `${limitLabel(each)} cannot be evaluated. ${each.reason}` : []));
}
