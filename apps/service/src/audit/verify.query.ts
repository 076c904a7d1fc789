import { isDeepStrictEqual } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { parsedField, record } from '#basics';
import { checkedPages, DamagedLog, EventStore, type Head } from '#event-store';
import { evolve, type Ledger, LEDGER_FORM } from '#portfolio';
import { beforeAnyEvent, factOfRow } from '../journal/fold.js';
import { type Pace, pacedQueue } from '../journal/pace.js';

export const EXPECTED_HEAD_MISSING = 'the expected hash is not in the chain, so the log was cut short or rewritten';

const parseHash = (text: string) => (/^[0-9a-f]{64}$/i.test(text) ? text.toLowerCase() : undefined);

export const verifyRequestSchema = record({
  expectHead: parsedField(parseHash, 'is not a hash of 64 hexadecimal digits.', { pattern: '^[0-9a-fA-F]{64}$' })
    .optional()
    .describe('A head hash noted earlier. The chain must still hold it'),
});

export const verificationSchema = z.object({
  ok: z.boolean(),
  position: z.int().describe('The end of the log if all is well, else the first position that cannot be trusted'),
  hash: z.string().optional().describe('The head hash, if all is well'),
  expectedAt: z.int().optional().describe('The position of the expected hash'),
  reason: z.string().optional(),
});
export type Verification = z.output<typeof verificationSchema>;

export class VerifyQuery extends Query<Verification> {
  constructor(readonly expectHead?: string) {
    super();
  }
}

@QueryHandler(VerifyQuery)
export class VerifyHandler implements IQueryHandler<VerifyQuery> {
  private readonly inTurn = pacedQueue('verifications', 4);

  constructor(private readonly store: EventStore) {}

  async execute({ expectHead }: VerifyQuery): Promise<Verification> {
    try {
      return await this.inTurn(Infinity, (pace) => this.verify(expectHead, pace));
    } catch (error) {
      if (error instanceof DamagedLog) return { ok: false, position: error.position, reason: error.reason };
      throw error;
    }
  }

  private async verify(expectHead: string | undefined, pace: Pace): Promise<Verification> {
    const snapshotted = new Set(await this.store.snapshots(LEDGER_FORM).positions());
    const head = await this.store.head();
    const start = beforeAnyEvent();
    let last: Head = start;
    let expectedAt = expectHead === start.hash ? 0 : undefined;
    for await (const page of checkedPages(this.store, start, head.position)) {
      for (const row of page) {
        evolve(start.state, factOfRow(row), row);
        if (row.hash === expectHead) expectedAt = row.position;
        if (snapshotted.has(row.position)) await this.checkSnapshot(start.state);
        last = row;
      }
      await pace.keep();
    }
    if (last.hash !== head.hash) throw new DamagedLog(head.position, 'the event is not the one that the head records');
    const stray = await this.store.reading((log) => log.strayPosition());
    if (stray !== undefined) throw new DamagedLog(stray, 'the event lies outside the recorded log');
    if (expectHead !== undefined && expectedAt === undefined) {
      throw new DamagedLog(head.position + 1, EXPECTED_HEAD_MISSING);
    }
    return { ok: true, position: head.position, hash: head.hash, ...(expectedAt !== undefined && { expectedAt }) };
  }

  private async checkSnapshot(ledger: Ledger): Promise<void> {
    const snapshot = await this.store.snapshots(LEDGER_FORM).at(ledger.position);
    if (!snapshot || isDeepStrictEqual(snapshot.state, deserialize(serialize(ledger)))) return;
    throw new DamagedLog(ledger.position, 'the snapshot differs from the events. Delete the rows of ballast_snapshots');
  }
}
