import type { EventStore } from '#event-store';
import type { Warning } from '#risk';
import type { Knowledge } from '../journal/moment.js';
import { hasWaitingMessages } from './holds.js';

const MESSAGES_WAITING: Warning = {
  code: 'messages-waiting',
  message: 'Kafka messages about this portfolio are waiting, and are in no figure. "ballast messages" lists them.',
};

/** The inbox has no history, so a read of what was known earlier is never flagged. */
export async function waitingWarnings(
  store: EventStore,
  portfolio: string,
  { position, knownAt }: Knowledge,
): Promise<Warning[]> {
  if (position !== undefined || knownAt !== undefined) return [];
  return (await store.readingTables(({ inbox }) => hasWaitingMessages(inbox, portfolio))) ? [MESSAGES_WAITING] : [];
}
