import { chainedRow, type EventRow, identityOf, storedEventOf, type TimedHead } from '#event-store';
import { conflictOver, decide, Edit, evolve, type Fact, type Ledger, repeats, type Submission } from '#portfolio';

/** Events decided under the log's lock and not yet stored. Until `release`, the ledger shows them as if they were. */
export class Batch {
  readonly events: { row: EventRow; fact: Fact }[] = [];
  /** It never goes back along the log, even if the clock does, so that `knownAt` has one answer. */
  readonly now: string;
  private readonly edit = Edit.undoable();

  constructor(
    readonly ledger: Ledger,
    private readonly storedHead: TimedHead,
    /** The stored events that any submission might repeat. */
    private readonly earlier: Map<string, EventRow>,
    clock: string,
  ) {
    this.now = clock > storedHead.recordedAt ? clock : storedHead.recordedAt;
  }

  get head(): TimedHead {
    return this.events.at(-1)?.row ?? this.storedHead;
  }

  recorded(event: Pick<EventRow, 'source' | 'id'>): EventRow | undefined {
    return this.earlier.get(identityOf(event));
  }

  /** Adds an event, or finds that it is a duplicate. It refuses a conflict, and anything against the rules. */
  add(submission: Submission, actor: string, recordedAt = this.now): 'accepted' | 'duplicate' {
    const earlier = this.recorded(submission);
    if (earlier) {
      if (repeats(submission, storedEventOf(earlier))) return 'duplicate';
      const where =
        earlier.position > this.storedHead.position ? 'earlier in this batch' : `at position ${earlier.position}`;
      throw conflictOver(submission.id, where);
    }
    const { id, source, type, version, data, attributes, fact } = submission;
    const row = chainedRow(this.head, { id, source, type, version, data, attributes, recordedAt, actor });
    decide(this.ledger, fact, row);
    evolve(this.ledger, fact, row, this.edit);
    this.events.push({ row, fact });
    this.earlier.set(identityOf(row), row);
    return 'accepted';
  }

  /** Runs some steps as one: if they throw, or are only a rehearsal, none of their events is kept. */
  atomically<T>(steps: () => T, isRehearsal = false): T {
    const [mark, count] = [this.edit.mark(), this.events.length];
    let isKept = false;
    try {
      const result = steps();
      isKept = !isRehearsal;
      return result;
    } finally {
      if (!isKept) {
        this.edit.undo(mark);
        for (const { row } of this.events.splice(count)) this.earlier.delete(identityOf(row));
      }
    }
  }

  /** Puts the ledger back, so that no reader sees these events before they are durable. */
  release(): void {
    this.edit.undo();
  }
}
