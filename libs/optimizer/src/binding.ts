import type { Settings } from '#portfolio';
import { type Condition, LIMITS, nameOf, shortfall } from '#risk';
import type { Problem } from './problem.js';
import type { Draft } from './proposal.js';
import type { Outcome, Rebalance } from './rebalance.js';
import type { Relaxation } from './relaxation.js';

const NEGLIGIBLE_SAVING = 1e-12;

/** The targets that hold the relaxed cost up. */
export function bindingIn(
  { requirements, assetValue, moves }: Problem,
  { savings, sizes }: Relaxation,
): Draft['binding'] {
  const fees = moves.reduce((sum, { fee }, move) => sum + fee * sizes[move]!, 0);
  const prices = new Map<Condition, number>();
  requirements.forEach(({ condition }, index) => {
    if (!condition || savings[index]! <= NEGLIGIBLE_SAVING) return;
    const price = savings[index]! * (condition.isPerAssets ? assetValue - fees : 1);
    prices.set(condition, (prices.get(condition) ?? 0) + price);
  });
  return [...prices].map(([condition, shadowPrice]) => ({ ...nameOf(condition), shadowPrice }));
}

/** A ticket rule has no margin. Its price is what lifting it saves, over the loosening that the cheaper trades need. */
export function bindingTicketRules(rebalance: Rebalance, targets: Settings, { cost }: Outcome): Draft['binding'] {
  return rebalance.conditionsAt(targets).flatMap((condition, index) => {
    if (!LIMITS[condition.limit].isTicketRule || condition.bars) return [];
    const lifted = rebalance.meeting({ ...targets, [condition.setting]: condition.shape === 'cap' ? Infinity : 0 });
    const miss = lifted ? shortfall(condition, lifted.readings[index]!) : 0;
    return lifted && miss > 0 && lifted.cost < cost
      ? { ...nameOf(condition), shadowPrice: (cost - lifted.cost) / miss }
      : [];
  });
}
