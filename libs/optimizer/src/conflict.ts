import { Decimal } from '#basics';
import { isFloor, limitOf, type Settings } from '#portfolio';
import { type Condition, LIMITS, nameOf, type Reading, shortfall } from '#risk';
import { closestTo } from './closest.js';
import type { Draft } from './proposal.js';
import type { Outcome, Rebalance } from './rebalance.js';

/** By setting. */
type Amounts = ReadonlyMap<string, number>;

// The least loosening leaves room for just one plan. These are added until an ordinary search finds one too.
const PADDINGS = [1e-4, 2e-3, 2e-2, 0.1, 0.3, 1, 10, 1_000];
const SIGNIFICANT_DIGITS = 4;
const TICKET_STEPS = 32;

export function missesOf(conditions: readonly Condition[], readings: readonly Reading[]): Map<string, number> {
  const misses = new Map<string, number>();
  conditions.forEach((condition, index) => {
    const miss = shortfall(condition, readings[index]!);
    if (miss > (misses.get(condition.setting) ?? 0)) misses.set(condition.setting, miss);
  });
  return misses;
}

function loosenedBy(targets: Settings, needs: Amounts): Settings {
  const loosened = { ...targets };
  for (const [setting, needed] of needs) {
    loosened[setting] = new Decimal(targets[setting]!).plus(isFloor(setting) ? -needed : needed).toNumber();
  }
  return loosened;
}

const roundedUp = (amount: number) => new Decimal(amount).prec(SIGNIFICANT_DIGITS, Decimal.roundUp).toNumber();

function padded(misses: Amounts, padding: number, targets: Settings, keepsCash: boolean): Amounts {
  const needs = [...misses].map(([setting, miss]): [string, number] => {
    const { isTicketRule, isNeverNegative } = LIMITS[limitOf(setting)];
    const needed = isTicketRule ? miss : roundedUp(miss * (1 + padding));
    return [setting, isNeverNegative && keepsCash ? Math.min(needed, targets[setting]!) : needed];
  });
  return new Map(needs.filter(([, needed]) => needed > 0));
}

/** The first of `count` steps that works, or `count`. By bisection, since it is the searches that fail that take the time. */
function firstWorking(count: number, works: (step: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high - 1) >> 1;
    if (works(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}

/** The closest plan pays no heed to ticket rules, so what it needs of each is cut back for as long as trades are found. */
function withLeastTicketNeeds(needs: Amounts, works: (needs: Amounts) => boolean): Amounts {
  const least = new Map(needs);
  for (const [setting, needed] of needs) {
    const { isTicketRule, unit } = LIMITS[limitOf(setting)];
    if (!isTicketRule) continue;
    const steps = unit === 'trades' ? needed : TICKET_STEPS;
    const at = (step: number) => (unit === 'trades' ? step : Math.min(needed, roundedUp((needed * step) / steps)));
    least.set(setting, at(firstWorking(steps, (step) => works(new Map(least).set(setting, at(step))))));
  }
  return new Map([...least].filter(([, needed]) => needed > 0));
}

/**
 * Which targets cannot be met together, and the least loosening that works in whole lots. Where lots are so coarse
 * that only this search finds trades that meet the targets after all, it gives those.
 */
export function conflictIn(rebalance: Rebalance, targets: Settings): Outcome | Pick<Draft, 'conflict' | 'opposing'> {
  const formulation = rebalance.formulation(targets);
  const { conditions } = formulation;
  const { tight, keepsCash, ...plan } = closestTo(formulation, rebalance.solver);
  const outcome = rebalance.outcomeOf(plan);
  if (missesOf(conditions, outcome.readings).size === 0) return outcome;

  const loosening = (readings: readonly Reading[], padding: number) =>
    padded(missesOf(conditions, readings), padding, targets, keepsCash);
  const works = (needs: Amounts) => rebalance.firstMeeting(loosenedBy(targets, needs)) !== undefined;
  const worksPadded = (step: number) => works(loosening(outcome.readings, PADDINGS[step]!));
  const padding = outcome.after.assets.value > 0 ? PADDINGS[firstWorking(PADDINGS.length, worksPadded)] : undefined;
  // A loosening is given only if it is known to work, and the one that admits the book as it stands always does.
  const readings = padding === undefined ? rebalance.readings : outcome.readings;
  const needs = withLeastTicketNeeds(loosening(readings, padding ?? PADDINGS[0]!), works);
  const [misses, loosened] = [missesOf(conditions, readings), loosenedBy(targets, needs)];

  // One setting can bound many key rates or issuers. The ones to name are those that set its width.
  const conflict = [...needs].flatMap(([setting, needed]) =>
    conditions
      .filter((condition, index) => {
        const miss = condition.setting === setting ? shortfall(condition, readings[index]!) : 0;
        return miss === misses.get(setting) || (miss > 0 && tight.includes(condition));
      })
      .map((condition) => ({ ...nameOf(condition), needed, target: condition.bound, loosened: loosened[setting]! })),
  );
  return { conflict, opposing: tight.filter(({ setting }) => !needs.has(setting)).map(nameOf) };
}
