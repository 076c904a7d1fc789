import { z } from 'zod';
import { across, decimalField, idField, isRecord, listField, numberField, record } from '#basics';
import { annuityFields, lossReserveFields, lossReserveFlows } from '#instruments';
import { addMonths, dayField, spreadBpField } from '#market';
import type { Change } from '../change.js';
import type { Edit } from '../edit.js';
import type { Ledger, LiabilitySchedule } from '../ledger.js';
import { portfolioIn } from '../lookups.js';
import { eventKind } from './event-kind.js';

const MOST_CASHFLOWS = 100_000;
const MOST_ANNUITY_YEARS = 100;

const blockFields = {
  portfolio: idField,
  block: idField,
  date: dayField,
  spreadBp: spreadBpField.default(0),
  marginPct: numberField(0, 100, 'It is a percent added to each payment.').default(0),
  marginBp: numberField(0, 2_000, 'It is in basis points taken off the discount rate.').default(0),
  futureBusiness: z.boolean().default(false).describe('It counts only under a going-concern policy'),
};
type Block = z.output<z.ZodObject<typeof blockFields>>;

function decide(ledger: Ledger, { portfolio }: Block): void {
  portfolioIn(ledger, portfolio, 'data.portfolio');
}

function setBlock(
  ledger: Ledger,
  data: Block,
  flows: Pick<LiabilitySchedule, 'cashflows' | 'annuity'>,
  edit: Edit,
): Change {
  const { portfolio, block, date, spreadBp, marginPct, marginBp, futureBusiness } = data;
  const schedule = { date, spreadBp: spreadBp - marginBp, marginBp, marginPct, futureBusiness, ...flows };
  edit.push(edit.getOrSet(portfolioIn(ledger, portfolio).blocks, block, []), schedule);
  return { kind: 'liabilities', portfolio };
}

export const liabilitiesSet = eventKind({
  schema: record({
    ...blockFields,
    cashflows: listField(record({ date: dayField, amount: decimalField }), 0, MOST_CASHFLOWS),
  }),
  decide,
  evolve: (ledger, data, _stamp, edit) => setBlock(ledger, data, { cashflows: data.cashflows }, edit),
});

const annuitySchema = record({ kind: z.literal('deferredAnnuity'), ...blockFields, ...annuityFields }).check(
  across(({ date, maturity }, fault) => {
    if (maturity > date && maturity <= addMonths(date, 12 * MOST_ANNUITY_YEARS)) return;
    fault(['maturity'], `The block must mature after its date, and within ${MOST_ANNUITY_YEARS} years of it.`);
  }),
);

const lossReserveSchema = record({ kind: z.literal('lossReserve'), ...blockFields, ...lossReserveFields }).check(
  across(({ payoutPct }, fault) => {
    const total = payoutPct.reduce((sum, pct) => sum + pct, 0);
    if (Math.abs(total - 100) > 1e-9) fault(['payoutPct'], `These add up to ${Number(total.toFixed(9))}. Make it 100.`);
  }),
);

export const liabilitiesModelled = eventKind({
  schema: z.discriminatedUnion('kind', [annuitySchema, lossReserveSchema], {
    error: ({ input }) => (isRecord(input) ? 'The kind of a block is "deferredAnnuity" or "lossReserve".' : undefined),
  }),
  decide,
  evolve(ledger, data, _stamp, edit) {
    const flows =
      data.kind === 'lossReserve' ? { cashflows: lossReserveFlows(data, data.date) } : { cashflows: [], annuity: data };
    return setBlock(ledger, data, flows, edit);
  },
});
