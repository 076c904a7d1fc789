import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { record } from '#basics';
import { checkedPages, EventStore } from '#event-store';
import { checkedRows } from '../journal/checked-rows.js';
import { startingPoint } from '../journal/fold.js';
import { Journal } from '../journal/journal.js';
import { countField } from '../journal/moment.js';
import { pacedQueue } from '../journal/pace.js';
import { AuditSolving } from './audit-solving.js';
import { type Claim, claimOf, type Means, reproduce, type Reproduction } from './reproduce.js';

const CLAIMS_A_READ = 100;

export const reproduceRequestSchema = record({
  after: countField(0).default(0).describe('Only the proposals recorded after this position'),
  limit: countField(1, 100).default(10),
});

export class ReproduceQuery extends Query<Reproduction> {
  constructor(
    readonly page: { after: number; limit: number },
    readonly means: { workerCount?: number; mostSeconds?: number; progress?: Means['progress'] } = {},
  ) {
    super();
  }
}

@QueryHandler(ReproduceQuery)
export class ReproduceHandler implements IQueryHandler<ReproduceQuery> {
  private readonly inTurn = pacedQueue('verifications', 4);

  constructor(
    private readonly store: EventStore,
    private readonly journal: Journal,
    private readonly solving: AuditSolving,
  ) {}

  execute({ page: { after, limit }, means }: ReproduceQuery): Promise<Reproduction> {
    const { store } = this;
    const { workerCount = 1, mostSeconds = Infinity, progress } = means;
    return this.inTurn(mostSeconds, async (pace) => {
      const left = await this.journal.read(({ ledger }) =>
        [...ledger.proposals.values()].map(({ position }) => position).filter((position) => position > after),
      );
      const positions = left.slice(0, limit);
      const claims: Claim[] = [];
      for (let first = 0; first < positions.length; first += CLAIMS_A_READ) {
        const some = positions.slice(first, first + CLAIMS_A_READ);
        const rows = await checkedRows(store, some);
        claims.push(...some.map((position) => claimOf(rows.get(position)!)));
      }
      const last = positions.at(-1) ?? 0;
      const start = await startingPoint(
        store,
        claims.reduce((first, { at, position = at - 1 }) => Math.min(first, position), last),
      );
      const found = await reproduce(claims, start.state, checkedPages(store, start, last), {
        workers: this.solving.workers(workerCount),
        pace,
        progress,
      });
      return left.length > limit ? { ...found, next: last } : found;
    });
  }
}
