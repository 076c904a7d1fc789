/** A policy being edited: the data of a `policy.set`, which only the service judges. */
export type Draft = Record<string, unknown>;

export const isRecord = (value: unknown): value is Draft =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** With no value, the field is taken out. */
export function withField(record: unknown, field: string, value: unknown): Draft {
  const next = { ...(isRecord(record) ? record : {}), [field]: value };
  return Object.fromEntries(Object.entries(next).filter(([, each]) => each !== undefined));
}

const PLAIN = /^-?(\d+\.?\d*|\.\d+)$/;
const GROUPED = /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;

export const isPlainNumber = (text: string): boolean => PLAIN.test(text);

/**
 * What was typed, as the field's type. Money stays exact text. What is not plainly a number stays text too, for the
 * service to refuse: "0,25" must not become 25, or no limit at all. A minus sign and an amount's commas are taken as
 * the page itself writes them.
 */
export function valueOf(typed: string, kind: 'number' | 'amount' | 'text'): unknown {
  const text = typed.trim();
  if (text === '') return undefined;
  if (kind === 'text') return text;
  const signed = text.replace(/^−/, '-');
  if (kind === 'amount') return GROUPED.test(signed) ? signed.replaceAll(',', '') : signed;
  return isPlainNumber(signed) ? Number(signed) : text;
}

export function textOf(value: unknown): string {
  return value === undefined ? '' : typeof value === 'string' ? value : JSON.stringify(value);
}

export interface Change {
  path: string;
  from: unknown;
  to: unknown;
}

/** An entry of the universe is known by what it offers, so that removing one does not seem to change all that follow. */
function byOffer(universe: unknown): unknown {
  if (!Array.isArray(universe)) return universe;
  const entries = new Map<string, unknown>();
  for (const entry of universe) {
    const { instrument, swap, forward } = isRecord(entry) ? entry : ({} as Draft);
    let name =
      instrument === undefined ? `${textOf(swap)} swap${forward ? ` in ${textOf(forward)}` : ''}` : textOf(instrument);
    while (entries.has(name)) name += ' again';
    entries.set(name, entry);
  }
  return Object.fromEntries(entries);
}

function differences(from: unknown, to: unknown, path: string[]): Change[] {
  if (!isRecord(from) || !isRecord(to)) {
    return JSON.stringify(from) === JSON.stringify(to) ? [] : [{ path: path.join(' › '), from, to }];
  }
  const own = (record: Draft, field: string) => (Object.hasOwn(record, field) ? record[field] : undefined);
  return [...new Set([...Object.keys(from), ...Object.keys(to)])].flatMap((field) =>
    differences(own(from, field), own(to, field), [...path, field]),
  );
}

export function changesBetween(from: Draft, to: Draft): Change[] {
  const comparable = (draft: Draft) => ({ targets: {}, ...draft, universe: byOffer(draft.universe) });
  return differences(comparable(from), comparable(to), []);
}
