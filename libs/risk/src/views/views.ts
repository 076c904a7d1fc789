import type { z } from 'zod';
import type { Day } from '#market';
import type { Ledger } from '#portfolio';
import { cashflowsReport, cashflowsReportSchema } from '../cashflows.js';
import { positionsReport, positionsReportSchema } from '../positions.js';
import { riskReportSchema } from '../report.js';
import { riskReport } from '../risk-report.js';
import { liquidityView, maturityGapView } from './cash-views.js';
import { driftView } from './drift.js';
import { durationsView } from './durations.js';
import { immunizationView } from './immunization.js';
import { keyRatesView } from './key-rates.js';
import { limitsView } from './limits.js';
import { solvency2View } from './solvency2.js';
import { stressView } from './stress.js';
import { valueAtRiskView } from './value-at-risk.js';
import { varBacktestView } from './var-backtest.js';
import type { Subject, View } from './view.js';
import { type WhatIf, withSubject } from './what-if.js';

function plain<Report extends z.ZodObject>(
  summary: string,
  report: Report,
  compute: (subject: Subject) => z.output<Report>,
) {
  return { summary, options: {}, report, compute };
}

/** These have routes of their own, and are views only so that a what-if can be put to them. */
export const PLAIN_REPORTS = {
  risk: plain('Gaps, key rates and breaches', riskReportSchema, ({ valuation }) => riskReport(valuation)),
  positions: plain('Holdings and cash', positionsReportSchema, ({ ledger, valuation }) =>
    positionsReport(ledger, valuation),
  ),
  cashflows: plain('Future flows by date', cashflowsReportSchema, ({ valuation }) => cashflowsReport(valuation)),
};

const DEFINITIONS = {
  ...PLAIN_REPORTS,
  limits: limitsView,
  'key-rates': keyRatesView,
  durations: durationsView,
  'maturity-gap': maturityGapView,
  liquidity: liquidityView,
  drift: driftView,
  immunization: immunizationView,
  stress: stressView,
  solvency2: solvency2View,
  'value-at-risk': valueAtRiskView,
  'var-backtest': varBacktestView,
};

export type ViewName = keyof typeof DEFINITIONS;
export type ViewReport<Name extends ViewName = ViewName> = z.output<(typeof DEFINITIONS)[Name]['report']>;
export const VIEWS: Readonly<Record<ViewName, View>> = DEFINITIONS;

export interface ViewRequest<Name extends ViewName = ViewName> {
  view: Name;
  portfolio: string;
  asOf?: Day | undefined;
  /** As the view's own options read them. */
  options: Record<string, unknown>;
  whatIf?: WhatIf | undefined;
}

export function viewOf<Name extends ViewName>(ledger: Ledger, request: ViewRequest<Name>): ViewReport<Name> {
  const { view, portfolio, asOf, options, whatIf } = request;
  return withSubject(ledger, portfolio, asOf, whatIf, (subject) =>
    VIEWS[view].compute(subject, options),
  ) as ViewReport<Name>;
}
