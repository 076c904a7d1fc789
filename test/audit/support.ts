import { ownSubmission, readSubmission } from '#portfolio';
import { NOW } from '../support/given.js';

/** Events as a fold meets them, from a position on. */
export function factsOf(events, after = 0) {
  return events.map((event, index) => {
    const position = after + index + 1;
    const { id, source, fact } = event.type.startsWith('proposal.')
      ? ownSubmission(`e-${position}`, event.type, event.data)
      : readSubmission({ id: `e-${position}`, ...event });
    return [fact, { position, id, source, recordedAt: NOW, actor: 'test' }];
  });
}
