import type { Day } from '#market';
import type { Change } from './change.js';
import type { Edit } from './edit.js';
import type { Ledger, Portfolio, ProposalRecord } from './ledger.js';
import { curveNamesOf, portfolioIn } from './lookups.js';
import { proposalIn } from './proposal-status.js';

// The ledger notes when things last changed, so that a reader with a checkpoint can tell what is new from the state alone.

export function markChanged(ledger: Ledger, proposal: ProposalRecord, edit: Edit): void {
  edit.assign(proposal, 'changedAt', ledger.position);
  edit.assign(portfolioIn(ledger, proposal.portfolio), 'proposalsChangedAt', ledger.position);
}

/** Notes each undecided proposal that a move of the valuation date has expired, or brought back. */
function markExpiries(ledger: Ledger, curve: string, dateBefore: Day | undefined, edit: Edit): void {
  const dateNow = ledger.curves.get(curve)!.publications.at(-1)?.date;
  if (dateNow === dateBefore) return;
  for (const { terms, proposals } of ledger.portfolios.values()) {
    if (terms.curve !== curve || proposals.length === 0) continue;
    const latest = proposalIn(ledger, proposals.at(-1)!);
    const isUndecided = latest.outcome === 'proposed' && !latest.approval && !latest.rejection;
    if (isUndecided && (latest.date === dateBefore || latest.date === dateNow)) markChanged(ledger, latest, edit);
  }
}

export function markChange(ledger: Ledger, change: Change, edit: Edit): void {
  const { position } = ledger;
  if (change.kind === 'curve') {
    edit.assign(ledger.curves.get(change.curve)!, 'changedAt', position);
    markExpiries(ledger, change.curve, change.dateBefore, edit);
  }
  if (change.kind === 'quote' || change.kind === 'terms') {
    edit.assign(ledger.instruments.get(change.instrument)!, 'changedAt', position);
  }
  if (!('portfolio' in change)) return;
  const portfolio = portfolioIn(ledger, change.portfolio);
  edit.assign(portfolio, change.kind === 'proposal' ? 'proposalsChangedAt' : 'changedAt', position);
  if (change.kind === 'policy') edit.assign(portfolio, 'policySetAt', position);
  for (const trade of change.kind === 'trade' ? [change.before, change.after] : []) {
    if (trade?.proposal !== undefined) markChanged(ledger, proposalIn(ledger, trade.proposal), edit);
  }
}

function lastChangeAmong(ledger: Ledger, entries: Iterable<{ instrument?: string | undefined }>): number {
  let last = 0;
  for (const { instrument = '' } of entries) last = Math.max(last, ledger.instruments.get(instrument)?.changedAt ?? 0);
  return last;
}

/** The position of the last quote or change of terms of anything that the policy may trade. */
export function universeChangedAt(ledger: Ledger, { policy }: Portfolio): number {
  return lastChangeAmong(ledger, policy?.universe ?? []);
}

/** The position of the last event of the portfolio's own, of one of its curves, or of what it holds or may trade. */
export function inputsChangedAt(ledger: Ledger, portfolio: Portfolio): number {
  const { terms, changedAt, statements, trades } = portfolio;
  return Math.max(
    changedAt,
    ...curveNamesOf(terms).map((curve) => ledger.curves.get(curve)!.changedAt),
    universeChangedAt(ledger, portfolio),
    lastChangeAmong(ledger, statements.at(-1)?.positions ?? []),
    lastChangeAmong(ledger, trades.values()),
  );
}
