import { once } from '#basics';
import type { Instrument, Terms } from '#instruments';
import { type Day, NO_SHIFT, type Shift } from '#market';
import type { BalanceSheet } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import type { Exposure } from '../exposure.js';
import { assetProfile, RateProfile, surplusProfile } from '../profile.js';
import { revalue } from '../revaluation.js';
import { type Ticket, ticketsIn } from './tickets.js';

/** What is held, or traded, of one instrument. */
export interface Line {
  terms: Terms;
  instrument: Instrument;
  quantity: number;
  exposure(): Exposure;
  profile(): RateProfile;
}

/** A book, or one unit of a trade, as the limits look into it. Nothing is worked out until a limit asks. */
export interface Part {
  /** The fall in surplus under a shift, by full revaluation. */
  lossUnder(shift: Shift): number;
  /** Of the surplus. */
  profile(): RateProfile;
  lines(): readonly Line[];
  /** Undiscounted, and negative where it is paid out. */
  payments(): readonly { day: Day; amount: number }[];
  tickets(): readonly Ticket[];
}

/** A balance sheet with the parts that add up to it, each with its size. */
export interface Standing extends BalanceSheet {
  parts: readonly (readonly [Part, number])[];
}

/** A figure in currency that a limit bounds. */
export type Amount = (standing: Standing) => number;

export function total({ parts }: Standing, of: (part: Part) => number): number {
  return parts.reduce((sum, [part, size]) => sum + size * of(part), 0);
}

/** The same for a figure that each part gives by name. */
export function totals<Key>(
  { parts }: Standing,
  of: (part: Part) => Iterable<readonly [Key, number]>,
): Map<Key, number> {
  const sums = new Map<Key, number>();
  for (const [part, size] of parts)
    for (const [key, each] of of(part)) sums.set(key, (sums.get(key) ?? 0) + size * each);
  return sums;
}

/** Where `proposedAfter` is given, the trades recorded after that position are a proposal's. */
export function standingOf(valuation: Valuation, proposedAfter?: number): Standing {
  const { market, postings, liabilityFlows, keyDays, sheet } = valuation;
  const { today } = market;
  const surplus = once(() => revalue(valuation, NO_SHIFT).surplus);
  const live = once(() => [...postings.keys()].sort().filter((id) => postings.get(id)!.instrument.lastDay > today));
  const lineOf = (id: string): Line => {
    const posting = postings.get(id)!;
    const { instrument, quantity } = posting;
    const exposure = once(() => posting.exposure(market, keyDays));
    const profile = () => assetProfile({ ...valuation, postings: new Map([[id, posting]]) });
    return { terms: market.termsOf(id), instrument, quantity, exposure, profile };
  };
  const received = (id: string) => {
    const { flows, amounts } = postings.get(id)!;
    return flows.flatMap(({ day, kind }, index) => (kind === 'reset' ? [] : { day, amount: amounts[index]! }));
  };
  const owed = () =>
    liabilityFlows
      .flatMap(({ cashflows }) => cashflows)
      .map(({ date, amount }) => ({ day: date, amount: -Number(amount) }));
  const book: Part = {
    lossUnder: (shift) => surplus() - revalue(valuation, shift).surplus,
    profile: once(() => surplusProfile(valuation)),
    lines: once(() => live().map(lineOf)),
    payments: () => [...live().flatMap(received), ...owed()].filter(({ day }) => day > today),
    tickets: once(() => ticketsIn(valuation, proposedAfter)),
  };
  return { ...sheet, parts: [[book, 1]] };
}
