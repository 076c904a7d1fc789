import { canonicalJson } from '#basics';
import type { Terms } from '#instruments';
import type { Day } from '#market';
import type { Publication } from '#portfolio';
import type { TermsRevision } from './source.js';

/** Terms that are someone's judgment. A new one is news, where a new coupon or maturity only mends the record. */
const JUDGMENTS = ['rating', 'spreadBp', 'volBp', 'volPct', 'meanReversion', 'prepayment', 'refinancingSpreadBp'];
const JUDGMENTS_OF_STATED_ASSETS = ['rating', 'duration', 'leibowitz'];

export interface Version {
  from: Day;
  terms: Terms;
}

function withJudgmentsOf(earlier: Terms, latest: Terms): Terms {
  if (earlier.kind !== latest.kind) return latest;
  const [then, now]: Record<string, unknown>[] = [earlier, latest];
  const isStated = latest.kind === 'equity' || latest.kind === 'otherAsset';
  // A model's input that only one version has came or went with the terms that need it.
  const names = isStated
    ? JUDGMENTS_OF_STATED_ASSETS
    : JUDGMENTS.filter((name) => name === 'rating' || (then![name] !== undefined && now![name] !== undefined));
  return { ...latest, ...Object.fromEntries(names.map((name) => [name, then![name]])) };
}

/**
 * An instrument's terms over time: the latest contract, with the judgments of each day. A correction has no date, so
 * it counts from the day after the valuation date at which it was recorded.
 */
export function versionsOf(
  latest: Terms,
  revisions: readonly TermsRevision[],
  publications: readonly Publication[],
): Version[] {
  const versions: Version[] = [];
  for (const [index, { position, terms: given }] of revisions.entries()) {
    const valuedOn = index === 0 ? undefined : publications.findLast((each) => each.position < position)?.date;
    const version = { from: (valuedOn ?? -Infinity) + 1, terms: withJudgmentsOf(given, latest) };
    if (versions.at(-1)?.from === version.from) versions.pop();
    const last = versions.at(-1);
    if (!last || canonicalJson(last.terms) !== canonicalJson(version.terms)) versions.push(version);
  }
  return versions.length > 0 ? versions : [{ from: -Infinity, terms: latest }];
}
