import { distance } from 'fastest-levenshtein';

const MOST_SHOWN = 80;
const MOST_COMPARED = 5_000;

/** Makes control characters visible, so that users' text cannot drive a terminal or reorder a line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A user's value as a message quotes it. */
export function shown(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return String(value);
  return printable(JSON.stringify(value.length > MOST_SHOWN ? `${value.slice(0, MOST_SHOWN)}…` : value));
}

export function nearest(word: string, known: Iterable<string>): { name: string; edits: number } | undefined {
  const wanted = word.slice(0, MOST_SHOWN).toLowerCase();
  let best: { name: string; edits: number } | undefined;
  let compared = 0;
  for (const name of known) {
    if (++compared > MOST_COMPARED) break;
    const candidate = name.toLowerCase();
    // A missing unit or suffix, as in "coupon" for "couponPct", is the likeliest slip.
    const isStem = wanted.length >= 3 && candidate.startsWith(wanted);
    const edits = Math.min(distance(wanted, candidate), isStem ? 1 : Infinity);
    if (!best || edits < best.edits) best = { name, edits };
  }
  return best;
}

/** A sentence that suggests a close name, with a leading space, or nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const best = nearest(word, known);
  return best && best.edits <= Math.min(3, word.length / 3) ? ` Did you mean ${shown(best.name)}?` : '';
}

/** Orders text by code unit, which, unlike `localeCompare`, is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
