import { Decimal } from '#basics';
import { type Draft, objectionsNow } from '#optimizer';
import {
  inputsChangedAt,
  type Ledger,
  type Portfolio,
  portfolioIn,
  proposalIn,
  type ProposalRecord,
  proposalStatus,
  publicationInForce,
  unfilledProposal,
} from '#portfolio';
import { dayText } from '#market';
import { Book, riskReport, staleCurveWarnings } from '#risk';

// Every rule reads the log alone, so a restart, a replay or another instance comes to the same answer.

export function latestProposal(ledger: Ledger, { proposals }: Portfolio): ProposalRecord | undefined {
  return proposals.length > 0 ? proposalIn(ledger, proposals.at(-1)!) : undefined;
}

/** What a portfolio in breach calls for: a solve, the approval of the proposal that is open, or nothing. */
export function nextStep(ledger: Ledger, id: string): 'solve' | 'approve' | 'nothing' {
  const portfolio = portfolioIn(ledger, id);
  if (!portfolio.policy?.auto || unfilledProposal(ledger, portfolio)) return 'nothing';
  const latest = latestProposal(ledger, portfolio);
  if (!latest) return 'solve';
  // Straight after a rejection the optimizer would only say the same again.
  if (latest.rejection) return inputsChangedAt(ledger, portfolio) > latest.rejection.position ? 'solve' : 'nothing';
  if (proposalStatus(ledger, latest) !== 'proposed' || objectionsNow(ledger, latest).length > 0) return 'solve';
  if (!portfolio.policy.autoApprove || latest.actor !== AUTOMATIC) return 'nothing';
  // One made under an earlier policy may trade what the new one does not allow.
  return latest.position > portfolio.policySetAt ? 'approve' : 'solve';
}

export const AUTOMATIC = 'ballast:auto';

export function mayApproveNow(ledger: Ledger, id: string, now: string): boolean {
  return portfolioIn(ledger, id).policy?.autoApprove === true && staleCurveWarnings(ledger, id, now).length === 0;
}

/** A backup may lack fills, and would order them again. It is trusted once a person has approved a proposal on it. */
export function isVouchedFor(ledger: Ledger, id: string, restoredAt: number): boolean {
  const isApprovedSince = (proposal: string) => (proposalIn(ledger, proposal).approval?.position ?? 0) > restoredAt;
  return restoredAt === 0 || portfolioIn(ledger, id).proposals.some(isApprovedSince);
}

export function isInBreach(ledger: Ledger, id: string): boolean {
  return riskReport(new Book(ledger, id).valuation()).breaches.length > 0;
}

/** Whether a draft still answers the question that it was asked, now that the lock is held. */
export function isStillWanted(ledger: Ledger, draft: Draft): boolean {
  const portfolio = portfolioIn(ledger, draft.portfolio);
  const publication = publicationInForce(ledger, portfolio.terms.curve);
  const isSameDay = publication !== undefined && dayText(publication.date) === draft.date;
  const isSameQuestion = portfolio.policySetAt <= draft.position && portfolio.proposalsChangedAt <= draft.position;
  return isSameDay && isSameQuestion && isInBreach(ledger, draft.portfolio);
}

/** An event that changes nothing, such as the same curve again, does not bring back what a person has just refused. */
export function repeatsRejected(ledger: Ledger, draft: Draft): boolean {
  const portfolio = portfolioIn(ledger, draft.portfolio);
  const latest = latestProposal(ledger, portfolio);
  if (!latest?.rejection || portfolio.policySetAt > latest.position || dayText(latest.date) !== draft.date)
    return false;
  // A new swap has no price, and gets a new id once an approval has taken the last one.
  const keyOf = (trades: ProposalRecord['trades'] | Draft['trades']) =>
    trades
      .map(({ instrument, quantity, price }) =>
        [new Decimal(quantity), ...(price === undefined ? [] : [instrument, new Decimal(price)])].join(),
      )
      .join(' ');
  return keyOf(latest.trades) === keyOf(draft.trades);
}

/** An infeasible policy is reported once, and again only if it is changed, or was met on a later day in between. */
export function repeatsInfeasible(ledger: Ledger, draft: Draft, lastCalmDate: string | undefined): boolean {
  const portfolio = portfolioIn(ledger, draft.portfolio);
  const latest = latestProposal(ledger, portfolio);
  if (draft.status !== 'infeasible' || latest?.outcome !== 'infeasible' || portfolio.policySetAt > latest.position)
    return false;
  return lastCalmDate === undefined || lastCalmDate <= dayText(latest.date);
}
