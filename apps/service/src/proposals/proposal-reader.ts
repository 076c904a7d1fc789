import { Injectable } from '@nestjs/common';
import { decimalText, ZERO } from '#basics';
import { DamagedLog, EMPTY_HEAD, EventStore, hashOf } from '#event-store';
import { type Proposal, proposalSchema } from '#optimizer';
import { filledQuantities, type Ledger, type ProposalRecord, proposalStatus } from '#portfolio';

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
  constructor(private readonly store: EventStore) {}

  async read(lives: readonly Life[]): Promise<Proposal[]> {
    const positions = new Set(lives.flatMap(({ position }) => [position - 1, position]));
    const found = await this.store.reading((log) => log.at([...positions]));
    const rows = new Map(found.map((row) => [row.position, row]));
    return lives.map(({ position, status, approval, rejection, filled }) => {
      const row = rows.get(position);
      if (!row || row.hash !== hashOf((rows.get(position - 1) ?? EMPTY_HEAD).hash, row)) {
        throw new DamagedLog(position, 'the proposal was changed or removed');
      }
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
