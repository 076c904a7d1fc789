import type { CopiedEvent } from '#backtest';
import { Refusal } from '#basics';
import { chainedRow, EMPTY_HEAD, type EventRow, EventStore, type Head } from '#event-store';

/** One strategy's events, chained as they come, to be stored in a database of their own. */
export class KeptLog {
  private readonly rows: EventRow[] = [];

  private constructor(private readonly store: EventStore) {}

  /** It is opened before the run, so that a bad path costs no wait. */
  static async open(database: string): Promise<KeptLog> {
    const kept = new KeptLog(await EventStore.open(database));
    try {
      kept.refuseUnlessEmpty(await kept.store.head());
      return kept;
    } catch (error) {
      await kept.close();
      throw error;
    }
  }

  readonly add = (event: CopiedEvent): void => {
    this.rows.push(chainedRow(this.rows.at(-1) ?? EMPTY_HEAD, event));
  };

  /** All or nothing. */
  async save(): Promise<Head & { database: string }> {
    await this.store.appending(async (log, head) => {
      this.refuseUnlessEmpty(head);
      await log.append(head, this.rows);
    });
    const { position, hash } = this.rows.at(-1)!;
    return { database: this.store.name, position, hash };
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private refuseUnlessEmpty({ position }: Head): void {
    if (position === 0) return;
    const message = `${this.store.name} already holds events. A back-test is kept only in a new or empty database.`;
    throw new Refusal('conflict', 'database-not-empty', message);
  }
}
