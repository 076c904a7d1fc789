import { isOverlay } from '#instruments';
import type { Ledger, UniverseEntry } from '#portfolio';
import type { Valuation } from '#risk';
import { type Candidate, pricedCandidates } from './candidates.js';
import type { Scope } from './proposal.js';
import { SwapCandidates } from './swap-candidates.js';

/** What a policy's universe offers within a scope, in the universe's order. */
export function candidatesFor(
  ledger: Ledger,
  valuation: Valuation,
  universe: readonly UniverseEntry[],
  scope: Scope,
): Candidate[] {
  const listed = ({ instrument }: UniverseEntry) =>
    instrument === undefined ? undefined : valuation.market.instrument(instrument);
  const entries = universe.filter((entry) => {
    const instrument = listed(entry);
    return scope === 'both' || (!instrument || isOverlay(instrument)) === (scope === 'overlay');
  });
  const swaps = new SwapCandidates(
    ledger,
    valuation,
    entries.filter((entry) => !listed(entry)?.pricing),
  );
  return entries.flatMap((entry) =>
    listed(entry)?.pricing ? pricedCandidates(valuation, entry, entry.instrument!) : swaps.of(entry),
  );
}
