import { z } from 'zod';
import { record, validated } from '#basics';
import { dayField } from '#market';
import * as risk from '#risk';
import { stateOf } from './log-state.js';
import type { MemoryLog } from './portfolio.js';

export type { RiskReport, ViewName, ViewReport } from '#risk';

const asOfField = dayField.optional();
const riskOptionsSchema = record({ asOf: asOfField });
const viewField = z.enum(Object.keys(risk.VIEWS));

/** The risk report. Read again after more events, it redoes only what they changed. */
export function riskOf(log: MemoryLog, portfolio: string, options: { asOf?: string } = {}): risk.RiskReport {
  const { asOf } = validated(riskOptionsSchema, options);
  return structuredClone(risk.riskReport(stateOf(log).books.of(portfolio, asOf).valuation()));
}

/** Any view, such as `positions`, `stress` or `value-at-risk`. Its options are text, as in a query string. */
export function viewOf<Name extends risk.ViewName>(
  log: MemoryLog,
  portfolio: string,
  view: Name,
  given: Record<string, string> = {},
): risk.ViewReport<Name> {
  validated(viewField, view, { root: 'view' });
  const { asOf, ...options } = validated(record({ ...risk.VIEWS[view].options, asOf: asOfField }), given);
  return structuredClone(risk.viewOf(stateOf(log).books.ledger, { view, portfolio, asOf, options }));
}
