import { decide, evolve, ownSubmission, readSubmission } from '#portfolio';
import { NOW } from '../support/given.js';

/** Folds one event into a ledger. Unlike a scene, it takes Ballast's own events, an edit and a clock. */
export function record(ledger, event, { edit, recordedAt = NOW } = {}) {
  const position = ledger.position + 1;
  const { id, source, fact } = event.type.startsWith('proposal.')
    ? ownSubmission(`e-${position}`, event.type, event.data)
    : readSubmission({ id: `e-${position}`, ...event });
  const stamp = { position, id, source, recordedAt, actor: 'test' };
  decide(ledger, fact, stamp);
  return evolve(ledger, fact, stamp, edit);
}

export const retyped = (type, event) => ({ ...event, type });
