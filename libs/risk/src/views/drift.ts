import { z } from 'zod';
import { addMonths } from '#market';
import type { Valuation } from '../book.js';
import { riskReport } from '../risk-report.js';
import { numberOption, ratio, view } from './view.js';

/** The policy's other limits can take hundreds of revaluations, and the drift does not show them. */
function withDurationLimitOnly(valuation: Valuation): Valuation {
  const { portfolio } = valuation;
  const policy = portfolio.policy && {
    ...portfolio.policy,
    limits: { durationGap: portfolio.policy.limits.durationGap },
  };
  return { ...valuation, portfolio: { ...portfolio, policy } };
}

export const driftView = view({
  summary: "The duration gap's drift, month by month, if nothing is traded",
  options: { months: numberOption(1, 60, 'whole number').default(12).describe('How far ahead to look. By default 12') },
  figures: {
    steps: z.array(
      z.object({
        date: z.iso.date(),
        cash: z.number(),
        surplus: z.number(),
        assetDuration: ratio,
        liabilityDuration: ratio,
        durationGap: ratio,
        convexityGap: ratio,
      }),
    ),
    firstBreach: z.iso
      .date()
      .nullable()
      .describe("The first of these dates on which the policy's duration gap is breached"),
  },
  compute({ valuation, rolledTo }, { months }) {
    const reports = Array.from({ length: months + 1 }, (_none, month) =>
      riskReport(withDurationLimitOnly(month === 0 ? valuation : rolledTo(addMonths(valuation.market.today, month)))),
    );
    return {
      steps: reports.map(({ date, assets, liabilities, surplus, durationGap, convexityGap }) => ({
        date,
        cash: assets.cash,
        surplus,
        assetDuration: assets.duration,
        liabilityDuration: liabilities.duration,
        durationGap,
        convexityGap,
      })),
      firstBreach: reports.find(({ breaches }) => breaches.length > 0)?.date ?? null,
    };
  },
});
