import type { EventStore } from '#event-store';
import type { Day } from '#market';
import type { Ledger } from '#portfolio';
import { staleCurveWarnings, type Warning } from '#risk';
import { withWaitingMessages } from '../inbox/holds.js';
import { isPresent, type Knowledge } from '../journal/moment.js';

const MESSAGES_WAITING: Warning = {
  code: 'messages-waiting',
  message: 'Kafka messages about this portfolio are waiting, and are in no figure. "ballast messages" lists them.',
};

async function instantOf(store: EventStore, { position, knownAt }: Knowledge): Promise<string> {
  const now = new Date().toISOString();
  if (position === undefined) return knownAt !== undefined && knownAt < now ? knownAt : now;
  return (await store.reading((log) => log.at([position])))[0]?.recordedAt ?? now;
}

/**
 * What the clock and the inbox say about the feeds behind a report that is asked for. What is recorded or published has
 * only the stale curves: it must be the same whenever it is made again, and a message starts to wait with no event.
 */
export class Feeds {
  private constructor(
    /** The time at which so much was known, which is when a feed is judged to have stopped. */
    readonly instant: string,
    private readonly waiting: ReadonlySet<string>,
  ) {}

  /** The inbox has no history, so no message waits in a read of what was known earlier. */
  static async of(store: EventStore, portfolios: readonly string[], knowledge: Knowledge = {}): Promise<Feeds> {
    const waiting = isPresent(knowledge)
      ? await store.readingTables(({ inbox }) => withWaitingMessages(inbox, portfolios))
      : new Set<string>();
    return new Feeds(await instantOf(store, knowledge), waiting);
  }

  warnings(ledger: Ledger, portfolio: string, asOf?: Day): Warning[] {
    return [...staleCurveWarnings(ledger, portfolio, this.instant, asOf), ...this.waitingWarnings(portfolio)];
  }

  waitingWarnings(portfolio: string): Warning[] {
    return this.waiting.has(portfolio) ? [MESSAGES_WAITING] : [];
  }
}

/** A report of a kind that has no warnings stays as it is. */
export function withWarnings<Report extends { portfolio: string; warnings?: Warning[] }>(
  report: Report,
  more: readonly Warning[],
): Report {
  return report.warnings ? { ...report, warnings: [...report.warnings, ...more] } : report;
}
