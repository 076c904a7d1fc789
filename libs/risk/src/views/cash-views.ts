import { z } from 'zod';
import { compareText, counted, countWhile, Decimal, decimalText, minorDigits, shown } from '#basics';
import { addTenor, type Day, dayText, type Tenor } from '#market';
import type { Valuation } from '../book.js';
import { cashflowsReport, cashflowsReportSchema } from '../cashflows.js';
import type { Warning } from '../report.js';
import { view } from './view.js';

const PERIOD_ENDS: readonly Tenor[] = ['1M', '3M', '6M', '1Y', '2Y', '3Y', '5Y', '7Y', '10Y', '15Y', '20Y', '30Y'];
const MOST_NAMED = 5;

function modelWarnings({ postings }: Valuation): Warning[] {
  const ids = [...postings].flatMap(([id, { repriced }]) => (repriced ? [id] : [])).sort(compareText);
  if (ids.length === 0) return [];
  const message =
    `Only the projected flows count for ${counted(ids.length, 'holding')} valued by a model, such as ` +
    `${ids.slice(0, MOST_NAMED).map(shown).join(', ')}. Calls, option payoffs, margin and sales are left out.`;
  return [{ code: 'flows-not-certain', message }];
}

export const maturityGapView = view({
  summary: 'Assets less liabilities that fall due or reprice in each period',
  options: {},
  figures: {
    periods: z.array(
      z.object({
        tenor: z.string().nullable().describe('Where the period ends. The last has no end'),
        through: z.iso.date().nullable(),
        assets: z.number(),
        liabilities: z.number(),
        gap: z.number(),
        cumulativeGap: z.number(),
      }),
    ),
  },
  compute({ valuation }) {
    const { market, postings, liabilityFlows, sheet } = valuation;
    const ends = PERIOD_ENDS.map((tenor) => addTenor(market.today, tenor));
    const periods = [...PERIOD_ENDS, null].map((tenor, index) => ({
      tenor,
      through: tenor && dayText(ends[index]!),
      assets: index === 0 ? sheet.cash : 0,
      liabilities: 0,
    }));
    const periodOf = (day: Day) => periods[countWhile(ends, (end) => end < day)]!;
    for (const id of [...postings.keys()].sort(compareText)) {
      const { flows, amounts } = postings.get(id)!;
      // A floating coupon cancels against its resets, which leaves the notional at the next reset and nothing after it.
      flows.forEach(({ day, dueDay }, index) => {
        if (dueDay > market.today) periodOf(day).assets += amounts[index]!;
      });
    }
    for (const { date, amount } of liabilityFlows.flatMap(({ cashflows }) => cashflows)) {
      if (date > market.today) periodOf(date).liabilities += Number(amount);
    }
    let cumulativeGap = 0;
    return {
      periods: periods.map((period) => {
        const gap = period.assets - period.liabilities;
        return { ...period, gap, cumulativeGap: (cumulativeGap += gap) };
      }),
      warnings: modelWarnings(valuation),
    };
  },
});

const balanceSchema = z.object({ date: z.iso.date(), balance: z.string() });

export const liquidityView = view({
  summary: 'Cumulative net cash by date, and the first shortfall',
  options: {},
  figures: {
    freeCash: z.string().describe('Cash less the initial margin that futures tie up'),
    firstShortfall: balanceSchema.nullable(),
    lowest: balanceSchema,
    cashflows: z.array(cashflowsReportSchema.shape.cashflows.element.extend({ balance: z.string() })),
  },
  compute({ valuation }) {
    const { cash, sheet, heading } = valuation;
    let balance = cash.minus(sheet.initialMargin).round(minorDigits(heading.currency));
    const freeCash = decimalText(balance);
    const cashflows = cashflowsReport(valuation).cashflows.map((flow) => ({
      ...flow,
      balance: decimalText((balance = balance.plus(flow.net))),
    }));
    const balances = [{ date: heading.date, balance: freeCash }, ...cashflows].map(({ date, balance }) => ({
      date,
      balance,
    }));
    return {
      freeCash,
      firstShortfall: balances.find(({ balance }) => new Decimal(balance).lt(0)) ?? null,
      lowest: balances.reduce((lowest, next) => (new Decimal(next.balance).lt(lowest.balance) ? next : lowest)),
      cashflows,
      warnings: modelWarnings(valuation),
    };
  },
});
