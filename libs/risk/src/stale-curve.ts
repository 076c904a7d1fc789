import { counted, shown } from '#basics';
import { dayAt } from '#market';
import { type Ledger, portfolioIn, publicationInForce } from '#portfolio';
import type { Warning } from './report.js';

// Friday's close is still the latest on the Tuesday after a holiday.
const DEFAULT_STALE_AFTER_DAYS = 4;

/**
 * Flags each curve that trades are priced on and whose feed had stopped by an instant, or by an earlier `asOf`.
 * A liability curve is left out, since supervisors publish theirs monthly.
 */
export function staleCurveWarnings(ledger: Ledger, portfolio: string, instant: string, asOf = Infinity): Warning[] {
  const { terms, policy } = portfolioIn(ledger, portfolio);
  const days = policy?.staleAfterDays ?? DEFAULT_STALE_AFTER_DAYS;
  return [...new Set([terms.curve, terms.swapCurve])]
    .filter(
      (curve) => (publicationInForce(ledger, curve, asOf)?.date ?? Infinity) < Math.min(asOf, dayAt(instant)) - days,
    )
    .map((curve) => ({
      code: 'stale-curve',
      message: `Curve ${shown(curve)} is stale: its latest publication is more than ${counted(days, 'day')} old.`,
    }));
}

export function withStaleCurves<Report extends { portfolio: string; warnings: Warning[] }>(
  report: Report,
  ledger: Ledger,
  instant: string,
  asOf?: number,
): Report {
  return { ...report, warnings: [...report.warnings, ...staleCurveWarnings(ledger, report.portfolio, instant, asOf)] };
}
