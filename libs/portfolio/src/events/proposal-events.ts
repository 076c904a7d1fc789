import { z } from 'zod';
import { decimalField, idField, record, Refusal, shown, textField } from '#basics';
import { termsSchema } from '#instruments';
import { dayField } from '#market';
import { markChanged } from '../changed-at.js';
import type { Decision, Ledger, ProposalRecord } from '../ledger.js';
import { portfolioIn } from '../lookups.js';
import { proposalIn, type ProposalStatus, proposalStatus, unfilledProposal } from '../proposal-status.js';
import { eventKind, type Stamp } from './event-kind.js';
import { defineInstrument, differingTerm } from './instrument-events.js';

export const reasonField = textField(2_000);

const decisionSchema = record({ portfolio: idField, proposal: idField, reason: reasonField.optional() });

function decisionOf({ position, actor, recordedAt }: Stamp, reason: string | undefined): Decision {
  return { position, actor, at: recordedAt, reason };
}

function proposalWhile(ledger: Ledger, id: string, allowed: ProposalStatus[], verb: string): ProposalRecord {
  const proposal = proposalIn(ledger, id);
  const status = proposalStatus(ledger, proposal);
  if (allowed.includes(status)) return proposal;
  throw new Refusal('conflict', 'proposal-closed', `Proposal ${shown(id)} is ${status}, so it cannot be ${verb}.`);
}

export const proposalMade = eventKind({
  isOwn: true,
  // The figures beside these fields are the optimizer's. The ledger does not depend on them.
  schema: z.looseObject({
    id: idField,
    portfolio: idField,
    date: dayField,
    status: z.enum(['proposed', 'unneeded', 'infeasible']),
    instruments: z.array(termsSchema),
    trades: z.array(
      z.object({
        instrument: idField,
        quantity: decimalField,
        price: decimalField.optional(),
        upfront: decimalField.optional(),
        cost: z.number(),
      }),
    ),
  }),
  decide(ledger, { id, portfolio }) {
    portfolioIn(ledger, portfolio, 'data.portfolio');
    if (ledger.proposals.has(id)) throw Refusal.at('data.id', 'proposal-exists', `${shown(id)} is already recorded.`);
  },
  evolve(ledger, { id, portfolio, date, status, instruments, trades }, { position, actor }, edit) {
    const { proposals } = portfolioIn(ledger, portfolio);
    const previous = proposals.at(-1);
    if (previous !== undefined) {
      const older = proposalIn(ledger, previous);
      if (proposalStatus(ledger, older) === 'proposed') markChanged(ledger, older, edit);
      edit.assign(older, 'followedOn', date);
    }
    edit.push(proposals, id);
    edit.set(ledger.proposals, id, {
      id,
      portfolio,
      date,
      position,
      actor,
      outcome: status,
      changedAt: position,
      instruments,
      trades,
      fills: new Map(),
      followedOn: undefined,
      approval: undefined,
      rejection: undefined,
    });
    return { kind: 'proposal', portfolio };
  },
});

export const proposalApproved = eventKind({
  isOwn: true,
  schema: decisionSchema,
  decide(ledger, { proposal: id }) {
    const proposal = proposalWhile(ledger, id, ['proposed'], 'approved');
    const working = unfilledProposal(ledger, portfolioIn(ledger, proposal.portfolio));
    if (working) {
      const message = `Proposal ${shown(working.id)} is approved and not yet filled. Book its trades or reject it, then propose again.`;
      throw new Refusal('conflict', 'orders-unfilled', message);
    }
    const taken = proposal.instruments.find((terms) => differingTerm(ledger, terms) !== undefined);
    if (taken) {
      const message = `${shown(taken.instrument)} has since been defined with other terms. Propose again.`;
      throw new Refusal('conflict', 'proposal-outdated', message);
    }
  },
  evolve(ledger, { proposal: id, reason }, stamp, edit) {
    const proposal = proposalIn(ledger, id);
    for (const terms of proposal.instruments) defineInstrument(ledger, terms, edit);
    edit.assign(proposal, 'approval', decisionOf(stamp, reason));
    markChanged(ledger, proposal, edit);
    return { kind: 'proposal', portfolio: proposal.portfolio };
  },
});

export const proposalRejected = eventKind({
  isOwn: true,
  schema: decisionSchema,
  decide(ledger, { proposal }) {
    proposalWhile(ledger, proposal, ['proposed', 'approved'], 'rejected');
  },
  evolve(ledger, { proposal: id, reason }, stamp, edit) {
    const proposal = proposalIn(ledger, id);
    edit.assign(proposal, 'rejection', decisionOf(stamp, reason));
    markChanged(ledger, proposal, edit);
    return { kind: 'proposal', portfolio: proposal.portfolio };
  },
});
