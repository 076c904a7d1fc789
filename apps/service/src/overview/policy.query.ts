import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Policy, portfolioIn } from '#portfolio';
import { History } from '../journal/history.js';
import type { Knowledge } from '../journal/moment.js';

export const policyInForceSchema = z.object({
  portfolio: z.string(),
  position: z.int(),
  setAt: z.int().nullable().describe('The position of its policy.set'),
  policy: z.looseObject({}).nullable().describe('The data of a policy.set, with the defaults filled in'),
});
export type PolicyInForce = Omit<z.output<typeof policyInForceSchema>, 'policy'> & { policy: Policy | null };

export class PolicyQuery extends Query<PolicyInForce> {
  constructor(
    readonly portfolio: string,
    readonly knowledge: Knowledge,
  ) {
    super();
  }
}

@QueryHandler(PolicyQuery)
export class PolicyHandler implements IQueryHandler<PolicyQuery> {
  constructor(private readonly history: History) {}

  execute({ portfolio, knowledge }: PolicyQuery): Promise<PolicyInForce> {
    return this.history.read(knowledge, ({ ledger }) => {
      const { policy = null, policySetAt } = portfolioIn(ledger, portfolio);
      return { portfolio, position: ledger.position, setAt: policy && policySetAt, policy };
    });
  }
}
