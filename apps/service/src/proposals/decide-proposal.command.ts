import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { record, Refusal, shown } from '#basics';
import { objectionsNow, type Proposal } from '#optimizer';
import { ownSubmission, proposalIn, type ProposalRecord, reasonField } from '#portfolio';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { lifeOf, ProposalReader } from './proposal-reader.js';

const MOST_OBJECTIONS_SHOWN = 5;

export const decisionRequestSchema = record({ reason: reasonField.optional() });

export type Verdict = 'approved' | 'rejected';

export function recordDecision(
  batch: Batch,
  id: string,
  verdict: Verdict,
  actor: string,
  reason?: string,
): ProposalRecord {
  const proposal = proposalIn(batch.ledger, id);
  const data = { portfolio: proposal.portfolio, proposal: id, ...(reason !== undefined && { reason }) };
  // The position is in the id, so that a second decision meets the proposal's rules and is never taken as a duplicate.
  batch.add(ownSubmission(`${id}-${verdict}-${batch.head.position + 1}`, `proposal.${verdict}`, data), actor);
  const objections = verdict === 'approved' ? objectionsNow(batch.ledger, proposal) : [];
  if (objections.length === 0) return proposal;
  const message =
    `The book or the market has moved since ${shown(id)} was made: ` +
    `${objections.slice(0, MOST_OBJECTIONS_SHOWN).join('; ')}. Propose again.`;
  throw new Refusal('conflict', 'proposal-outdated', message);
}

export class DecideProposalCommand extends Command<Proposal> {
  constructor(
    readonly proposal: string,
    readonly verdict: Verdict,
    readonly actor: string,
    readonly reason?: string,
  ) {
    super();
  }
}

@CommandHandler(DecideProposalCommand)
export class DecideProposalHandler implements ICommandHandler<DecideProposalCommand> {
  constructor(
    private readonly appender: Appender,
    private readonly reader: ProposalReader,
  ) {}

  async execute({ proposal, verdict, actor, reason }: DecideProposalCommand): Promise<Proposal> {
    const life = await this.appender.append({
      identities: [],
      decide: (batch) => lifeOf(batch.ledger, recordDecision(batch, proposal, verdict, actor, reason)),
    });
    return this.reader.readOne(life);
  }
}
