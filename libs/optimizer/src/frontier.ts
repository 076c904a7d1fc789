import { z } from 'zod';
import { Decimal, Refusal, shown } from '#basics';
import { boundsSchema, type LimitName, limitOf, type Settings, settingOf } from '#portfolio';
import { headingFields, limitFields, LIMITS, warningSchema } from '#risk';
import { type Draft, draftSchema } from './proposal.js';

const MULTIPLES_OF_TARGET = [4, 2, 1, 0.5, 0.25];
const SIGNIFICANT_DIGITS = 6;

const pointSchema = z.object({
  target: z.number(),
  status: draftSchema.shape.status,
  cost: z.number().nullable().describe('Null where no trades were found'),
  lowerBound: z.number().nullable(),
  stepCost: z.number().nullable().describe('The cost beyond that of the looser point before it'),
  tradeCount: z.int(),
  isWithinLimits: z.boolean().describe("Whether the book would then be within the policy's limits as they stand"),
  conflict: draftSchema.shape.conflict,
});

export const frontierSchema = z.object({
  ...headingFields,
  ...limitFields,
  policyTarget: z.number(),
  points: z.array(pointSchema).describe('From the loosest to the tightest'),
  warnings: z.array(warningSchema),
});
export type Frontier = z.output<typeof frontierSchema>;

/** One target set to another value, for a solve that is not recorded. */
export interface Retarget {
  setting: string;
  target: number;
}

/** The setting that a frontier varies. It must be one that the policy has. */
export function variedSetting(targets: Settings, limit: LimitName, name?: string): string {
  const setting = settingOf(limit, name);
  if (setting in targets && limit !== 'frozen') return setting;
  const known = Object.keys(targets).filter((each) => limitOf(each) !== 'frozen');
  const message = `The policy has no target ${shown(setting)} to vary. It has ${known.slice(0, 20).map(shown).join(', ')}.`;
  throw new Refusal('invalid', 'no-such-target', message);
}

/** The values to solve for, loosest first. By default they are multiples of the policy's own target. */
export function frontierTargets(setting: string, policyTarget: number, asked?: readonly number[]): number[] {
  const limit = limitOf(setting);
  const faultIn = (target: number) =>
    boundsSchema.safeParse({ [limit]: limit === 'maxScenarioLoss' ? { any: target } : target }).error?.issues[0]
      ?.message;
  const fault = asked?.map(faultIn).find(Boolean);
  if (fault) throw new Refusal('invalid', 'invalid-target', `${limit} cannot have that target. ${fault}`);
  if (!asked && policyTarget === 0) {
    throw new Refusal(
      'invalid',
      'invalid-target',
      `The target of ${limit} is zero, so it has no multiples. List the targets to try.`,
    );
  }
  const { unit, shape } = LIMITS[limit];
  const multiples = MULTIPLES_OF_TARGET.map((multiple) => {
    if (multiple === 1) return policyTarget;
    const target = new Decimal(policyTarget * multiple).prec(SIGNIFICANT_DIGITS).toNumber();
    return unit === 'trades' ? Math.ceil(target) : target;
  });
  const targets = asked ?? multiples.filter((target) => !faultIn(target));
  return [...new Set(targets)].sort((a, b) => (shape === 'floor' ? a - b : b - a));
}

export function frontierPoints(solved: readonly { target: number; draft: Draft }[]): Frontier['points'] {
  const costOf = (draft?: Draft) => (draft && draft.status !== 'infeasible' ? draft.cost : null);
  return solved.map(({ target, draft }, index) => {
    const [cost, looser] = [costOf(draft), costOf(solved[index - 1]?.draft)];
    return {
      target,
      status: draft.status,
      cost,
      lowerBound: cost === null ? null : draft.lowerBound,
      stepCost: cost === null || looser === null ? null : new Decimal(cost).minus(looser).toNumber(),
      tradeCount: draft.trades.length,
      isWithinLimits: draft.after.breaches.length === 0,
      conflict: draft.conflict,
    };
  });
}
