import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Proposal } from '#optimizer';
import { proposalIn } from '#portfolio';
import { History } from '../journal/history.js';
import type { Knowledge } from '../journal/moment.js';
import { type Order, ordersOf } from '../updates/orders.js';
import { lifeOf, ProposalReader } from './proposal-reader.js';

export interface ProposalOrders {
  proposal: Proposal;
  orders: Order[];
}

export class OrdersQuery extends Query<ProposalOrders> {
  constructor(
    readonly proposal: string,
    readonly knowledge: Knowledge = {},
  ) {
    super();
  }
}

@QueryHandler(OrdersQuery)
export class OrdersHandler implements IQueryHandler<OrdersQuery> {
  constructor(
    private readonly history: History,
    private readonly reader: ProposalReader,
  ) {}

  async execute({ proposal: id, knowledge }: OrdersQuery): Promise<ProposalOrders> {
    const life = await this.history.read(knowledge, ({ ledger }) => lifeOf(ledger, proposalIn(ledger, id)));
    const proposal = await this.reader.readOne(life);
    return { proposal, orders: ordersOf(proposal, life.filledBeforeApproval) };
  }
}
