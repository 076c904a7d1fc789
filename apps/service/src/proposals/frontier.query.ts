import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { idField, parsedField } from '#basics';
import { EventStore } from '#event-store';
import { type Frontier, frontierPoints, frontierTargets, jobFor, type Retarget, variedSetting } from '#optimizer';
import { LIMIT_NAMES, portfolioIn } from '#portfolio';
import { targetsOf } from '#risk';
import { History } from '../journal/history.js';
import { knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { Feeds } from '../portfolios/feeds.js';
import { proposeRequestSchema } from './propose.command.js';
import { Solving } from './solving.js';

const MOST_POINTS = 12;

function parseTargets(text: string): number[] | undefined {
  const parts = text.split(',', MOST_POINTS + 1);
  return parts.length <= MOST_POINTS && parts.every((part) => /^-?\d{1,18}(\.\d{1,18})?$/.test(part))
    ? parts.map(Number)
    : undefined;
}

export const frontierRequestSchema = proposeRequestSchema
  .extend({
    limit: z.enum(LIMIT_NAMES).default('durationGap').describe('The limit whose target is varied'),
    name: idField
      .optional()
      .describe('Its key rate, scenario, issuer, sector or rating, where the policy gives that a bound of its own'),
    targets: parsedField(parseTargets, `is not a list of up to ${MOST_POINTS} numbers, such as "0.4,0.2,0.1".`, {
      description: "By default 4, 2, 1, ½ and ¼ times the policy's own",
    }).optional(),
    ...knowledgeFields,
  })
  .check(oneKnowledge);

export class FrontierQuery extends Query<Frontier> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof frontierRequestSchema>,
  ) {
    super();
  }
}

@QueryHandler(FrontierQuery)
export class FrontierHandler implements IQueryHandler<FrontierQuery> {
  constructor(
    private readonly history: History,
    private readonly solving: Solving,
    private readonly store: EventStore,
  ) {}

  async execute({ portfolio, request }: FrontierQuery): Promise<Frontier> {
    const { solver, scope, limit, name } = request;
    const feeds = await Feeds.of(this.store, [portfolio], request);
    // One copy of the ledger serves every point, so that they differ in nothing but their target.
    const copy = await this.history.read(request, ({ ledger }) => ({
      job: jobFor(ledger, portfolio, solver, scope),
      policy: portfolioIn(ledger, portfolio).policy,
      warnings: feeds.warnings(ledger, portfolio),
    }));
    const solve = (retarget?: Retarget) => this.solving.solve(solver, () => Promise.resolve({ ...copy.job, retarget }));

    const own = await solve();
    const { date, position, currency, assets, warnings } = own.before;
    const targets = targetsOf(copy.policy!, assets.value);
    const setting = variedSetting(targets, limit, name);
    const policyTarget = targets[setting]!;
    const solved = [];
    for (const target of frontierTargets(setting, policyTarget, request.targets)) {
      solved.push({ target, draft: target === policyTarget ? own : await solve({ setting, target }) });
    }
    const named = name !== undefined && (limit === 'keyRateGap' ? { tenor: name } : { name });
    const points = frontierPoints(solved);
    return {
      portfolio,
      date,
      position,
      currency,
      limit,
      ...named,
      policyTarget,
      points,
      warnings: [...warnings, ...copy.warnings],
    };
  }
}
