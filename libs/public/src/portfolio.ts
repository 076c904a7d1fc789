import { z } from 'zod';
import { validated } from '#basics';
import {
  conflictOver,
  decide,
  Edit,
  type EventInput,
  evolve,
  forEachEvent,
  isSameFact,
  readEach,
  readSubmission,
  type Submission,
} from '#portfolio';
import { stateOf } from './log-state.js';

export { type Fault, Refusal } from '#basics';
export type { EventInput };

export interface Receipt {
  accepted: number;
  duplicates: number;
  position: number;
}

/** Events under the service's rules, folded in memory. Nothing is stored. */
export class MemoryLog {
  get position(): number {
    return stateOf(this).books.ledger.position;
  }

  /** In order, all or nothing. The library has no clock, so it is told the time, against which dates are checked. */
  record(events: readonly EventInput[], now: Date): Receipt {
    const { books, recorded } = stateOf(this);
    const { ledger } = books;
    const recordedAt = validated(z.date(), now, { root: 'now' }).toISOString();
    const stampOf = ({ id, source }: Submission) => ({
      position: ledger.position + 1,
      id,
      source,
      recordedAt,
      actor: 'library',
    });
    const [fresh, trial] = [new Map<string, Submission>(), Edit.undoable()];
    try {
      forEachEvent(
        readEach(events, readSubmission, (event) => event),
        (submission) => {
          const identity = JSON.stringify([submission.source, submission.id]);
          const earlier = recorded.get(identity) ?? fresh.get(identity);
          if (earlier && isSameFact(submission.fact, earlier.fact)) return;
          if (earlier) throw conflictOver(submission.id, 'earlier');
          decide(ledger, submission.fact, stampOf(submission));
          evolve(ledger, submission.fact, stampOf(submission), trial);
          fresh.set(identity, submission);
        },
      );
    } finally {
      trial.undo();
    }
    for (const [identity, submission] of fresh) {
      books.notice(evolve(ledger, submission.fact, stampOf(submission)));
      recorded.set(identity, submission);
    }
    return { accepted: fresh.size, duplicates: events.length - fresh.size, position: ledger.position };
  }
}
