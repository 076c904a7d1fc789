import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { Refusal } from '#basics';
import { DamagedLog, EMPTY_HEAD, EventStore } from '#event-store';
import type { Knowledge } from '../journal/moment.js';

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

  execute({ knowledge: { position: asked, knownAt } }: HeadQuery): Promise<LogHead> {
    return this.store.reading(async (log) => {
      const known = knownAt === undefined ? asked : await log.positionKnownAt(knownAt);
      const last = await log.head();
      const position = known ?? last.position;
      if (position > last.position) {
        const message = `The log ends at position ${last.position}, so nothing is known at ${position}.`;
        throw Refusal.at('position', 'position-ahead', message);
      }
      if (position === 0) return { ...EMPTY_HEAD, recordedAt: null };
      const event = position === last.position ? last : (await log.at([position]))[0];
      if (!event) throw new DamagedLog(position, 'the event was removed');
      return { position, hash: event.hash, recordedAt: event.recordedAt };
    });
  }
}
