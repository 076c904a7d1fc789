import { type Decimal, Refusal, shown, ZERO } from '#basics';
import type { Ledger, Portfolio, ProposalRecord } from './ledger.js';
import { portfolioIn, publicationInForce } from './lookups.js';

export const PROPOSAL_STATUSES = [
  'proposed',
  'unneeded',
  'infeasible',
  'superseded',
  'expired',
  'approved',
  'executed',
  'rejected',
] as const;
export type ProposalStatus = (typeof PROPOSAL_STATUSES)[number];

export function proposalIn(ledger: Ledger, id: string): ProposalRecord {
  const proposal = ledger.proposals.get(id);
  if (proposal) return proposal;
  throw new Refusal('not-found', 'unknown-proposal', `There is no proposal ${shown(id)}.`);
}

/** The net quantity of the trades that name a proposal, for each instrument. */
export function filledQuantities({ fills }: ProposalRecord): Map<string, Decimal> {
  const filled = new Map<string, Decimal>();
  for (const { instrument, quantity } of fills.values()) {
    filled.set(instrument, (filled.get(instrument) ?? ZERO).plus(quantity));
  }
  return filled;
}

function isFilled(proposal: ProposalRecord): boolean {
  const filled = filledQuantities(proposal);
  return proposal.trades.every(({ instrument, quantity }) => {
    const done = filled.get(instrument) ?? ZERO;
    return quantity.startsWith('-') ? done.lte(quantity) : done.gte(quantity);
  });
}

/** Derived, never stored, so that a cancelled fill or a withdrawn curve is right at once. */
export function proposalStatus(ledger: Ledger, proposal: ProposalRecord): ProposalStatus {
  if (proposal.outcome !== 'proposed') return proposal.outcome;
  if (proposal.rejection) return 'rejected';
  if (proposal.approval) return isFilled(proposal) ? 'executed' : 'approved';
  if (proposal.followedOn !== undefined) return proposal.followedOn > proposal.date ? 'expired' : 'superseded';
  const { curve } = portfolioIn(ledger, proposal.portfolio).terms;
  return publicationInForce(ledger, curve)?.date === proposal.date ? 'proposed' : 'expired';
}

/** The approved proposal whose orders are still working, if there is one. */
export function unfilledProposal(ledger: Ledger, portfolio: Portfolio): ProposalRecord | undefined {
  const isWorking = (id: string) => {
    const proposal = proposalIn(ledger, id);
    return proposal.approval && !proposal.rejection && !isFilled(proposal);
  };
  const id = portfolio.proposals.findLast(isWorking);
  return id === undefined ? undefined : proposalIn(ledger, id);
}
