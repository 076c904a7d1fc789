import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { EventStore } from '#event-store';
import { headAt } from '../journal/checked-rows.js';
import { isPresent, type Knowledge, positionOf } from '../journal/moment.js';

export const logHeadSchema = z.object({
  position: z.int(),
  hash: z.string(),
  recordedAt: z.iso.datetime().nullable().describe('Null before the first event'),
});
export type LogHead = z.output<typeof logHeadSchema>;

export class HeadQuery extends Query<LogHead> {
  constructor(readonly knowledge: Knowledge) {
    super();
  }
}

/** It folds nothing, so it is cheap enough to poll. */
@QueryHandler(HeadQuery)
export class HeadHandler implements IQueryHandler<HeadQuery> {
  constructor(private readonly store: EventStore) {}

  execute({ knowledge }: HeadQuery): Promise<LogHead> {
    return this.store.reading(async (log) => {
      // The last event may be a large one, and the head's own row says all that is wanted of it.
      const head = isPresent(knowledge) ? await log.head() : await headAt(log, await positionOf(log, knowledge));
      return { position: head.position, hash: head.hash, recordedAt: head.position > 0 ? head.recordedAt! : null };
    });
  }
}
