import { counted, getOrAdd, minorDigits, shown } from '#basics';
import type { Policy } from '#portfolio';
import { type Breach, labelOf, LIMITS, type RiskReport } from '#risk';
import type { Draft } from './proposal.js';

const MOST_NAMED = 3;

const PROTECTED_GAPS: readonly Breach['limit'][] = ['durationGap', 'keyRateGap', 'minConvexityGap', 'thirdMomentGap'];
const OWNERS = { surplus: '', fundingRatio: "the funding ratio's ", assetI: "Asset I's " };

type Protected = keyof typeof OWNERS;

/** The limits are on the gaps of what the policy protects, while a risk report's gaps are always the surplus's. */
function namer(protect: Protected): typeof labelOf {
  return (each) => (PROTECTED_GAPS.includes(each.limit) ? OWNERS[protect] : '') + labelOf(each);
}

// Making a format takes far longer than using one.
const formats = new Map<number, Intl.NumberFormat>();

function figure(value: number, places: number): string {
  const format = getOrAdd(formats, places, () => new Intl.NumberFormat('en-US', { maximumFractionDigits: places }));
  return format.format(Number(value.toFixed(places)) + 0);
}

function listed(phrases: readonly string[]): string {
  const others = phrases.length - MOST_NAMED;
  return new Intl.ListFormat('en-GB').format(
    others > 0 ? [...phrases.slice(0, MOST_NAMED), `${others} more`] : phrases,
  );
}

function inUnit(limit: Breach['limit'], value: number, currency: string): string {
  const { unit } = LIMITS[limit];
  const digits = value.toLocaleString('en-US', { maximumFractionDigits: 12 });
  if (unit === 'trades' || unit === 'quantity') return digits;
  return unit === '%' ? `${digits}%` : `${digits} ${unit === 'currency' ? currency : unit}`;
}

function why({ breaches, currency }: RiskReport, protect: Protected): string {
  if (breaches.length === 0) return 'No limit is breached, but the book is outside its targets.';
  const phrases = breaches.map((breach) => {
    const { limit, value } = breach;
    if (value === null) return namer(protect)(breach);
    const rounded = LIMITS[limit].unit === 'currency' ? value.toFixed(minorDigits(currency)) : value.toPrecision(4);
    return `${namer(protect)(breach)} (${inUnit(limit, Number(rounded), currency)})`;
  });
  return `The book breaches ${counted(breaches.length, 'limit')}: ${listed(phrases)}.`;
}

function actionOf({ quantity, price, upfront }: Draft['trades'][number]): string {
  if (upfront !== undefined) return 'unwinds';
  const [more, less] = price === undefined ? ['receives fixed on', 'pays fixed on'] : ['buys', 'sells'];
  return quantity.startsWith('-') ? less : more;
}

function what({ trades }: Draft): string {
  const dearestFirst = trades.toSorted((a, b) => b.cost + (b.premium ?? 0) - a.cost - (a.premium ?? 0));
  const phrases = dearestFirst.map(
    (trade) => `${actionOf(trade)} ${figure(Math.abs(Number(trade.quantity)), 6)} of ${shown(trade.instrument)}`,
  );
  const some = trades.length > MOST_NAMED ? `. In the ${MOST_NAMED} dearest it` : ': it';
  return `The proposal makes ${counted(trades.length, 'trade')}${some} ${listed(phrases.slice(0, MOST_NAMED))}.`;
}

function price({ cost, lowerBound, yieldGivenUp, before: { currency, assets } }: Draft): string {
  const money = (amount: number) => `${figure(amount, minorDigits(currency))} ${currency}`;
  const withYield = yieldGivenUp ? ` with ${money(yieldGivenUp)} of yield given up` : '';
  const share = `${figure((10_000 * cost) / assets.value, 2)} bp of assets`;
  return `That costs ${money(cost)}${withYield}, or ${share}, and no trades that meet the targets cost less than ${money(lowerBound)}.`;
}

function effect({ before, after }: Draft, protect: Protected): string {
  const [from, to] = [before, after].map(({ durationGap }) => figure(durationGap ?? 0, 3));
  const left =
    after.breaches.length === 0
      ? 'no limit is breached'
      : `breaches remain of ${listed(after.breaches.map(namer(protect)))}`;
  const gap =
    protect === 'surplus' ? 'the duration gap' : "the whole surplus's duration gap, which the policy does not limit,";
  return `Afterwards ${left}, and ${gap} has gone from ${from} to ${to} years.`;
}

function obstacles({ conflict, opposing, before }: Draft, protect: Protected): string[] {
  const needs = conflict.map(
    (each) => `${namer(protect)(each)} to ${inUnit(each.limit, each.loosened, before.currency)}`,
  );
  return [
    'No trades were found in the universe that meet all the targets.',
    ...(needs.length > 0 ? [`They can be met by loosening ${listed(needs)}.`] : []),
    ...(opposing.length > 0 ? [`Also in the way: ${listed(opposing.map(namer(protect)))}.`] : []),
  ];
}

/** A proposal in a few plain sentences. Every figure in them is one of its own. */
export function explanationOf(draft: Draft, { protect = 'surplus' }: Policy): string[] {
  const { status, before, binding } = draft;
  if (status === 'unneeded') {
    return [...(before.breaches.length > 0 ? [why(before, protect)] : []), 'The targets already hold.'];
  }
  if (status === 'infeasible') return [why(before, protect), ...obstacles(draft, protect)];
  const drivers =
    binding.length > 0 ? [`The cost comes from meeting the targets for ${listed(binding.map(namer(protect)))}.`] : [];
  return [why(before, protect), what(draft), price(draft), effect(draft, protect), ...drivers];
}
