import { z } from 'zod';
import { getOrAdd } from '#basics';
import {
  type LimitName,
  portfolioIn,
  PROPOSAL_STATUSES,
  proposalIn,
  proposalStatus,
  unfilledProposal,
} from '#portfolio';
import {
  type Books,
  type LimitReading,
  limitReadings,
  limitReadingSchema,
  readingOfBreach,
  riskReportSchema,
} from '#risk';
import { type Feeds, withWarnings } from '../portfolios/feeds.js';
import { currentRisk } from '../updates/current-risk.js';

/** In the order in which they need attention. */
export const STATES = ['breach', 'unknown', 'no-limits', 'within'] as const;

const GAP_LIMITS: readonly LimitName[] = ['durationGap', 'keyRateGap', 'minConvexityGap'];

export const summarySchema = z.object({
  portfolio: z.string(),
  currency: z.string(),
  position: z.int().describe('Everything in one entry is as known at this position'),
  state: z.enum(STATES).describe('It is unknown while the portfolio cannot be valued'),
  risk: riskReportSchema.nullable(),
  unavailable: z.object({ code: z.string(), detail: z.string() }).optional().describe('Why there is no risk report'),
  protect: z.enum(['surplus', 'fundingRatio', 'assetI']).describe('Whose gaps the limits bound'),
  limits: z.array(limitReadingSchema).describe('The duration, key-rate and convexity gaps, and every other breach'),
  proposal: z
    .object({ id: z.string(), status: z.enum(PROPOSAL_STATUSES) })
    .nullable()
    .describe('The one whose orders are working, else the latest'),
});
export type Summary = z.output<typeof summarySchema>;

// A book hands out the same balance sheet until something changes it.
const gapsBySheet = new WeakMap<object, LimitReading[]>();

export function summaryOf(books: Books, portfolio: string, feeds: Feeds): Summary {
  const { ledger } = books;
  const record = portfolioIn(ledger, portfolio);
  const latest = unfilledProposal(ledger, record)?.id ?? record.proposals.at(-1);
  const heading = {
    portfolio,
    currency: record.terms.currency,
    position: ledger.position,
    protect: record.policy?.protect ?? 'surplus',
    proposal: latest === undefined ? null : { id: latest, status: proposalStatus(ledger, proposalIn(ledger, latest)) },
  };
  const current = currentRisk(books, portfolio, feeds.instant);
  if ('refusal' in current) {
    const { code, message: detail } = current.refusal;
    return { ...heading, state: 'unknown', risk: null, unavailable: { code, detail }, limits: [] };
  }
  const risk = withWarnings(current.report, feeds.waitingWarnings(portfolio));
  const valuation = books.of(portfolio).valuation();
  const gaps = getOrAdd(gapsBySheet, valuation.sheet, () => limitReadings(valuation, GAP_LIMITS));
  const others = risk.breaches.filter(({ limit }) => !GAP_LIMITS.includes(limit)).map(readingOfBreach);
  const state = risk.breaches.length > 0 ? 'breach' : risk.hasLimits ? 'within' : 'no-limits';
  return { ...heading, state, risk, limits: [...gaps, ...others] };
}
