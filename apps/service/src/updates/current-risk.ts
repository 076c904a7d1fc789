import { createHash } from 'node:crypto';
import { getOrAdd, Refusal } from '#basics';
import { type Books, type RiskReport, riskReport, staleCurveWarnings } from '#risk';

/** A portfolio's risk, or why there is none. The digest changes whenever anything but the position does. */
export type CurrentRisk = { digest: string; isStale: boolean } & ({ report: RiskReport } | { refusal: Refusal });

const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64url');

// A book hands out the same balance sheet until something changes it.
const reportsBySheet = new WeakMap<object, { report: RiskReport; digest: string }>();

export function currentRisk(books: Books, portfolio: string, now: string): CurrentRisk {
  const stale = staleCurveWarnings(books.ledger, portfolio, now);
  const isStale = stale.length > 0;
  try {
    const valuation = books.of(portfolio).valuation();
    const { report, digest } = getOrAdd(reportsBySheet, valuation.sheet, () => {
      const made = riskReport(valuation);
      return { report: made, digest: digestOf(JSON.stringify({ ...made, position: 0 })) };
    });
    const flagged = { ...report, position: books.ledger.position, warnings: [...report.warnings, ...stale] };
    return { report: flagged, digest: `${digest}.${stale.length}`, isStale };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: error, digest: digestOf(error.message), isStale };
  }
}
