import { type LimitName, limitOf, type Settings } from '#portfolio';
import type { LimitIdentity } from '#risk';
import type { Draft } from './proposal.js';
import type { Outcome } from './rebalance.js';

// Lifting these is no way out, or is one that the loosening has already weighed.
const NEVER_LIFTED: readonly LimitName[] = ['durationGap', 'keyRateGap', 'minConvexityGap', 'minCash'];

/**
 * The limits that a conflict does not name, though trades are found once one of them is lifted. They have no shadow
 * price, since they bar whole instruments or bite only in whole lots.
 */
export function alsoOpposing(
  targets: Settings,
  { conflict, opposing }: Pick<Draft, 'conflict' | 'opposing'>,
  meeting: (targets: Settings) => Outcome | undefined,
): LimitIdentity[] {
  const passedOver = new Set([...NEVER_LIFTED, ...[...conflict, ...opposing].map(({ limit }) => limit)]);
  return [...new Set(Object.keys(targets).map(limitOf))].flatMap((limit): LimitIdentity[] => {
    if (passedOver.has(limit)) return [];
    const outcome = meeting(
      Object.fromEntries(Object.entries(targets).filter(([setting]) => limitOf(setting) !== limit)),
    );
    if (!outcome) return [];
    if (limit !== 'frozen') return [{ limit }];
    return outcome.trades.flatMap(({ instrument: name }) => (`${limit}:${name}` in targets ? { limit, name } : []));
  });
}
