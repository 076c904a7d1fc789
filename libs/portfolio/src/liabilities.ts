import { compareText, type DecimalText } from '#basics';
import type { Day } from '#market';
import type { Portfolio } from './ledger.js';

/** The flows of one schedule that no later schedule has replaced. */
export interface StandingFlows {
  block: string;
  spreadBp: number;
  cashflows: { date: Day; amount: DecimalText }[];
  /** How many of its flows are dated on or before the schedule's own date, and so never counted. */
  ignoredCount: number;
}

/** The liability flows dated after a day, as known on the business date `asOf`. */
export function standingLiabilities({ blocks }: Portfolio, after: Day, asOf: Day): StandingFlows[] {
  const standing: StandingFlows[] = [];
  for (const [block, schedules] of [...blocks].sort(([a], [b]) => compareText(a, b))) {
    let replacedAfter = Infinity;
    for (const { date, spreadBp, cashflows } of schedules.toReversed()) {
      if (date > asOf || date >= replacedAfter || replacedAfter <= after) continue;
      standing.push({
        block,
        spreadBp,
        cashflows: cashflows.filter((flow) => flow.date > Math.max(date, after) && flow.date <= replacedAfter),
        ignoredCount: replacedAfter < Infinity ? 0 : cashflows.filter((f) => f.date > after && f.date <= date).length,
      });
      replacedAfter = date;
    }
  }
  return standing;
}
