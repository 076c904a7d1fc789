import { type Day, dayText } from '#market';
import {
  decide,
  emptyLedger,
  type EventType,
  evolve,
  type Ledger,
  OWN_SOURCE,
  readSubmission,
  type Stamp,
  type Submission,
} from '#portfolio';
import { Book, type Valuation } from '#risk';

const ACTOR = 'ballast:backtest';

/** An event of a strategy's log, ready to be chained and stored. */
export type CopiedEvent = Stamp & Pick<Submission, 'type' | 'version' | 'data'>;

/** One strategy's own ledger, in memory. Its clock stands at the end of the day being run. */
export class Copy {
  readonly ledger: Ledger = emptyLedger();
  now = '';
  private book: Book | undefined;

  constructor(
    private readonly portfolio: string,
    private readonly onEvent?: (event: CopiedEvent) => void,
  ) {}

  begin(day: Day): void {
    this.now = `${dayText(day)}T23:59:00.000Z`;
  }

  /** A fact that the log has already let in. */
  repeat(submission: Submission): void {
    this.apply(submission, this.stampFor(submission));
  }

  /** An event of the back-test's own, which meets the same rules as in the service. */
  record(submission: Submission): void {
    const stamp = this.stampFor(submission);
    decide(this.ledger, submission.fact, stamp);
    this.apply(submission, stamp);
  }

  valuation(): Valuation {
    return (this.book ??= new Book(this.ledger, this.portfolio)).valuation();
  }

  private stampFor({ id, source }: Submission): Stamp {
    const position = this.ledger.position + 1;
    return { position, id: source === OWN_SOURCE ? id : `e-${position}`, source, recordedAt: this.now, actor: ACTOR };
  }

  private apply({ type, version, data, fact }: Submission, stamp: Stamp): void {
    const change = evolve(this.ledger, fact, stamp);
    this.book?.notice(change);
    this.onEvent?.({ ...stamp, type, version, data });
  }
}

/** Its id is given when a copy records it. The round trip drops the fields that are undefined, as storing does. */
export function copied(type: EventType, data: object): Submission {
  return readSubmission({ id: 'copy', source: 'backtest', type, data: JSON.parse(JSON.stringify(data)) as unknown });
}
