import { Injectable } from '@nestjs/common';
import { decimalText, ZERO } from '#basics';
import { EventStore } from '#event-store';
import { type Proposal, proposalSchema } from '#optimizer';
import { filledQuantities, type Ledger, proposalIn, type ProposalRecord, proposalStatus } from '#portfolio';
import { checkedRows } from '../journal/checked-rows.js';
import { History } from '../journal/history.js';
import type { Knowledge } from '../journal/moment.js';

/** What has become of a proposal since it was made. It is a copy, so it outlasts the ledger's next change. */
export function lifeOf(ledger: Ledger, record: ProposalRecord) {
  const { position, changedAt, approval, rejection } = record;
  const early = approval ? [...record.fills].filter(([, fill]) => fill.position < approval.position) : [];
  return {
    position,
    changedAt,
    approval,
    rejection,
    status: proposalStatus(ledger, record),
    filled: filledQuantities(record),
    filledBeforeApproval: filledQuantities({ ...record, fills: new Map(early) }),
  };
}
export type Life = ReturnType<typeof lifeOf>;

/** Joins a proposal's figures, which stay in its event, to its life in the ledger. */
@Injectable()
export class ProposalReader {
  constructor(
    private readonly store: EventStore,
    private readonly history: History,
  ) {}

  async find(id: string, knowledge: Knowledge = {}): Promise<{ proposal: Proposal; life: Life }> {
    const life = await this.history.read(knowledge, ({ ledger }) => lifeOf(ledger, proposalIn(ledger, id)));
    return { proposal: await this.readOne(life), life };
  }

  async read(lives: readonly Life[]): Promise<Proposal[]> {
    const rows = await checkedRows(
      this.store,
      lives.map(({ position }) => position),
    );
    return lives.map(({ position, status, approval, rejection, filled }) => {
      const row = rows.get(position)!;
      const made = proposalSchema.parse(JSON.parse(row.data));
      const withFill = (trade: Proposal['trades'][number]) => ({
        ...trade,
        filled: decimalText(filled.get(trade.instrument) ?? ZERO),
      });
      return {
        ...made,
        status,
        proposedBy: row.actor,
        proposedAt: row.recordedAt,
        ...(approval && { trades: made.trades.map(withFill), approval }),
        ...(rejection && { rejection }),
      };
    });
  }

  async readOne(life: Life): Promise<Proposal> {
    return (await this.read([life]))[0]!;
  }
}
