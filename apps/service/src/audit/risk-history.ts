import type { Day } from '#market';
import type { Portfolio } from '#portfolio';
import type { KnownThen, RiskHistory } from '#risk';
import type { Pace } from '../journal/pace.js';

/** The date of a portfolio's first fact, or infinity if it has none. */
export function firstDayOf({ statements, trades, movements, blocks }: Portfolio): Day {
  let first = Infinity;
  for (const { date } of [...statements, ...movements, ...[...blocks.values()].flat()]) first = Math.min(first, date);
  for (const { tradeDate } of trades.values()) first = Math.min(first, tradeDate);
  return first;
}

/** Gathers the dates of a fold that is over, and lets other work run in between. */
export async function historyOf(known: KnownThen, pace: Pace): Promise<RiskHistory> {
  const history: RiskHistory = { reports: [], restated: [], unvalued: [] };
  for (const { reports, restated, unvalued } of known.dates()) {
    history.reports.push(...reports);
    history.restated.push(...restated);
    history.unvalued.push(...unvalued);
    await pace.keep();
  }
  return history;
}
