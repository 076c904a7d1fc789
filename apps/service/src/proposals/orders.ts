import { Decimal, decimalText, roundToMinorUnit } from '#basics';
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

/** What was traded ahead of the approval is not ordered again. */
export function ordersOf(proposal: Proposal, filledBeforeApproval: ReadonlyMap<string, Decimal>): Order[] {
  const { id, portfolio, date, before, trades, instruments } = proposal;
  return trades.flatMap(({ instrument, quantity: proposed, price, upfront, filled = '0' }, index) => {
    const quantity = new Decimal(proposed).minus(filledBeforeApproval.get(instrument) ?? 0);
    if (quantity.times(proposed).lte(0)) return [];
    const left = new Decimal(proposed).minus(filled);
    const terms = instruments.find((each) => each.instrument === instrument);
    return {
      orderId: `${id}-${index + 1}`,
      proposal: id,
      portfolio,
      date,
      currency: before.currency,
      instrument,
      quantity: decimalText(quantity),
      unfilled: left.times(proposed).gt(0) ? decimalText(left) : '0',
      ...(price !== undefined && { price }),
      ...(upfront !== undefined && {
        upfront: decimalText(roundToMinorUnit(quantity.times(upfront).div(proposed), before.currency)),
      }),
      ...(terms && { terms }),
    };
  });
}
