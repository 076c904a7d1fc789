import { compareText, type DecimalText } from '#basics';
import type { AnnuityTerms } from '#instruments';
import type { Day } from '#market';
import type { Portfolio } from './ledger.js';

/** The flows of one schedule that no later schedule has replaced. */
export interface StandingFlows {
  block: string;
  spreadBp: number;
  marginPct: number;
  futureBusiness: boolean;
  /** Its flows stand for the days after `after`, up to `through`. */
  annuity?: { terms: AnnuityTerms; date: Day; after: Day; through: Day };
  cashflows: { date: Day; amount: DecimalText }[];
  /** How many of its flows are dated on or before the schedule's own date, and so never counted. */
  ignoredCount: number;
}

/** The liability flows dated after a day, as known on the business date `asOf`. The policy says if future business counts. */
export function standingLiabilities({ blocks, policy }: Portfolio, after: Day, asOf: Day): StandingFlows[] {
  const standing: StandingFlows[] = [];
  for (const [block, schedules] of [...blocks].sort(([a], [b]) => compareText(a, b))) {
    let replacedAfter = Infinity;
    for (const { date, spreadBp, marginPct, futureBusiness, annuity, cashflows } of schedules.toReversed()) {
      if (date > asOf || date >= replacedAfter || replacedAfter <= after) continue;
      standing.push({
        block,
        spreadBp,
        marginPct,
        futureBusiness,
        ...(annuity && { annuity: { terms: annuity, date, after, through: replacedAfter } }),
        cashflows: cashflows.filter((flow) => flow.date > Math.max(date, after) && flow.date <= replacedAfter),
        ignoredCount: replacedAfter < Infinity ? 0 : cashflows.filter((f) => f.date > after && f.date <= date).length,
      });
      replacedAfter = date;
    }
  }
  return standing.filter(({ futureBusiness }) => !futureBusiness || policy?.liabilityBasis === 'going-concern');
}
