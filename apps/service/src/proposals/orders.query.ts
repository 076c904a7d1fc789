import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { Proposal } from '#optimizer';
import type { Knowledge } from '../journal/moment.js';
import { type Order, ordersOf } from './orders.js';
import { ProposalReader } from './proposal-reader.js';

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
  constructor(private readonly reader: ProposalReader) {}

  async execute({ proposal: id, knowledge }: OrdersQuery): Promise<ProposalOrders> {
    const { proposal, life } = await this.reader.find(id, knowledge);
    return { proposal, orders: ordersOf(proposal, life.filledBeforeApproval) };
  }
}
