import { Decimal, decimalText } from '#basics';
import type { Proposal } from '#optimizer';

/** One trade of an approved proposal, to be placed, or what is left of it, to be cancelled. */
export interface Order {
  orderId: string;
  proposal: string;
  portfolio: string;
  date: string;
  currency: string;
  instrument: string;
  quantity: string;
  /** The part that trades naming the proposal have not filled. */
  unfilled: string;
  /** The model's clean price: a guide, not a limit. */
  price?: string;
  /** What the model says is paid to unwind a swap. */
  upfront?: string;
  /** The terms of a new instrument. */
  terms?: object;
}

/** The proposal that an order id belongs to, if it has the form of one. */
export function proposalOfOrder(orderId: string | undefined): string | undefined {
  return /^(P-\d+)(-\d+)?$/.exec(orderId ?? '')?.[1];
}

export function ordersOf({ id, portfolio, date, before, trades, instruments }: Proposal): Order[] {
  return trades.map(({ instrument, quantity, price, upfront, filled = '0' }, index) => {
    const left = new Decimal(quantity).minus(filled);
    const terms = instruments.find((each) => each.instrument === instrument);
    return {
      orderId: `${id}-${index + 1}`,
      proposal: id,
      portfolio,
      date,
      currency: before.currency,
      instrument,
      quantity,
      unfilled: left.times(quantity).gt(0) ? decimalText(left) : '0',
      ...(price !== undefined && { price }),
      ...(upfront !== undefined && { upfront }),
      ...(terms && { terms }),
    };
  });
}
