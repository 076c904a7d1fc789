import { z } from 'zod';
import { type Proposal, proposalSchema } from '#optimizer';
import { Decimal, decimalText, getOrAdd, ZERO } from '#basics';
import type { Trade } from '#portfolio';
import { dayText } from '#market';
import { riskReportSchema } from '#risk';
import { storedEventSchema } from '../events/stored-event.js';
import { ordersOf } from '../proposals/orders.js';

const eventSchema = z.object({
  ...storedEventSchema.omit({ version: true, data: true, attributes: true }).shape,
  data: z.looseObject({}).optional().describe('Left out where it is large. `GET /v1/events` has it'),
});
export type TrailEvent = z.output<typeof eventSchema>;

const fillSchema = z.object({
  tradeId: z.string(),
  position: z.int().describe('Where it was first recorded'),
  instrument: z.string(),
  quantity: z.string(),
  price: z.string().optional(),
  upfront: z.string().optional(),
  fees: z.string(),
  tradeDate: z.iso.date(),
});

const orderSchema = z.object({
  orderId: z.string().optional().describe('Absent if no order was sent'),
  instrument: z.string(),
  quantity: z.string().describe('As proposed'),
  price: z.string().optional(),
  cost: z.number(),
  filled: z.string(),
  unfilled: z.string().describe('The quantity less what was filled. Its sign turns if too much was'),
  averagePrice: z.number().optional(),
  fees: z.string(),
  fills: z.array(fillSchema),
});

export const trailSchema = z.object({
  proposal: proposalSchema,
  position: z.int().describe('The last event that the trail knows'),
  made: eventSchema,
  cause: z.object({
    kind: z.enum(['breach', 'request']).describe('Whether Ballast proposed by itself, or was asked to'),
    event: eventSchema.nullable().describe("The breach's event, or for a request the proposal's own"),
  }),
  breach: z
    .object({
      event: eventSchema
        .nullable()
        .describe('It has been in breach ever since. Null if that is too far back to search'),
      breaches: riskReportSchema.shape.breaches.describe('As they stood straight after that event'),
    })
    .nullable()
    .describe('Null if no limit was breached when the proposal was made'),
  policy: eventSchema.nullable(),
  inputs: z.object({
    position: z.int(),
    hash: z.string().describe('Of the log at that position, so it covers every input'),
    curves: z.array(z.object({ role: z.string(), curve: z.string(), date: z.iso.date(), event: eventSchema })),
    holdings: z.object({
      statement: eventSchema.nullable(),
      cash: z.number(),
      positions: z.array(z.object({ instrument: z.string(), quantity: z.string() })),
    }),
    liabilities: z.array(z.object({ block: z.string(), date: z.iso.date(), event: eventSchema })),
  }),
  decisions: z.array(
    z.object({ verdict: z.enum(['approved', 'rejected']), reason: z.string().optional(), event: eventSchema }),
  ),
  orders: z.array(orderSchema),
  otherFills: z.array(fillSchema).describe('Trades that name the proposal, in instruments that it does not trade'),
});
export type Trail = z.output<typeof trailSchema>;

const sumOf = (amounts: readonly (Decimal | string)[]) =>
  amounts.reduce<Decimal>((sum, amount) => sum.plus(amount), ZERO);

/** Sets each proposed trade against the trades that name the proposal. */
export function fillsAgainst(
  proposal: Proposal,
  trades: readonly Trade[],
  filledBeforeApproval: ReadonlyMap<string, Decimal>,
): Pick<Trail, 'orders' | 'otherFills'> {
  const byInstrument = new Map<string, Trail['otherFills']>();
  for (const { tradeId, position, instrument, quantity, price, upfront, fees, tradeDate } of trades) {
    const fill = { tradeId, position, instrument, quantity, price, upfront, fees, tradeDate: dayText(tradeDate) };
    getOrAdd(byInstrument, instrument, () => []).push(fill);
  }
  const sent = proposal.approval ? ordersOf(proposal, filledBeforeApproval) : [];
  const orders = proposal.trades.map(({ instrument, quantity, price, cost }) => {
    const fills = byInstrument.get(instrument) ?? [];
    byInstrument.delete(instrument);
    const filled = sumOf(fills.map((fill) => fill.quantity));
    const paid = sumOf(fills.map((fill) => new Decimal(fill.quantity).times(fill.price ?? 0)));
    return {
      orderId: sent.find((order) => order.instrument === instrument)?.orderId,
      instrument,
      quantity,
      price,
      cost,
      filled: decimalText(filled),
      unfilled: decimalText(new Decimal(quantity).minus(filled)),
      ...(price !== undefined && !filled.eq(0) && { averagePrice: paid.div(filled).toNumber() }),
      fees: decimalText(sumOf(fills.map(({ fees }) => fees))),
      fills,
    };
  });
  return { orders, otherFills: [...byInstrument.values()].flat() };
}
