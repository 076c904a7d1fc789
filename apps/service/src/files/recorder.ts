import { canonicalJson, type Fault, Refusal } from '#basics';
import { MOST_FILE_FAULTS } from '#formats';
import { type EventType, type Ledger, readSubmission, type Submission } from '#portfolio';
import type { Caller } from '../access/caller.js';
import type { Batch } from '../journal/batch.js';
import type { ImportReceipt } from './import-receipt.js';

const SOURCE = 'file';
const HASH_DIGITS = 16;

/** Adds the events that files call for to a batch, and keeps the account of it. */
export class Recorder {
  readonly account: Pick<ImportReceipt, 'recorded' | 'corrections' | 'breaks'> = {
    recorded: {},
    corrections: [],
    breaks: [],
  };
  readonly notes = new Set<string>();
  /** The facts that the book already held. */
  duplicates = 0;
  private readonly faults: Fault[] = [];
  private first: Refusal | undefined;
  private readonly claims = new Map<string, { place: string; content: string }>();

  constructor(
    private readonly batch: Batch,
    readonly caller: Caller,
  ) {}

  get ledger(): Ledger {
    return this.batch.ledger;
  }

  /**
   * The book, not the id, says whether a fact is new: a value may be corrected and later put back. So the id need only
   * be unused, which the hash of the event before it ensures.
   */
  submission(place: string, type: EventType, data: object): Submission {
    const id = `${type}:${this.batch.head.hash.slice(0, HASH_DIGITS)}`;
    return readSubmission({
      id,
      source: SOURCE,
      subject: place,
      type,
      data: JSON.parse(JSON.stringify(data)) as unknown,
    });
  }

  record(place: string, type: EventType, data: object, correction?: string): void {
    const submission = this.submission(place, type, data);
    this.caller.requireToSubmit(submission);
    this.batch.add(submission, this.caller.actor);
    this.account.recorded[type] = (this.account.recorded[type] ?? 0) + 1;
    if (correction !== undefined) this.account.corrections.push({ place, message: correction });
  }

  /** Whether this is the first row to state a fact. Rows that disagree are refused, since neither corrects the other. */
  claim(place: string, what: string, value: unknown): boolean {
    const [content, earlier] = [canonicalJson([value]), this.claims.get(what)];
    if (!earlier) this.claims.set(what, { place, content });
    else if (earlier.content !== content)
      throw Refusal.at(
        '',
        'files-disagree',
        `${what} is also given at ${earlier.place}, with another value. Keep one.`,
      );
    return !earlier;
  }

  /** Takes each entry in turn. A refusal is tied to its row, and the rest are still checked. */
  each<Entry extends { place: string }>(entries: Iterable<Entry>, step: (entry: Entry) => void): void {
    for (const entry of entries) {
      try {
        step(entry);
      } catch (error) {
        if (!(error instanceof Refusal) || error.kind === 'forbidden') throw error;
        this.first ??= error;
        for (const { path, message } of error.faults.length > 0
          ? error.faults
          : [{ path: '', message: error.message }]) {
          this.faults.push({ path: [entry.place, path.replace(/^data\.?/, '')].filter(Boolean).join(', '), message });
        }
        if (this.faults.length >= MOST_FILE_FAULTS) this.refuseIfFaulty();
      }
    }
  }

  refuseIfFaulty(): void {
    const [fault] = this.faults;
    if (fault) throw new Refusal(this.first!.kind, this.first!.code, `${fault.path}: ${fault.message}`, this.faults);
  }
}

export const unsettled = (message: string): Refusal => Refusal.at('', 'ambiguous-file', message);
