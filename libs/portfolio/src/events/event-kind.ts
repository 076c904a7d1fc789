import type { z } from 'zod';
import { Refusal } from '#basics';
import { type Day, dayAt, dayText } from '#market';
import type { Change } from '../change.js';
import type { Edit } from '../edit.js';
import type { Ledger } from '../ledger.js';

/** Where, when and from whom an event entered the log. */
export interface Stamp {
  position: number;
  id: string;
  source: string | null;
  recordedAt: string;
  actor: string;
}

export interface EventKind<Schema extends z.ZodType = z.ZodType> {
  readonly schema: Schema;
  /** Only Ballast records it. */
  readonly isOwn?: boolean;
  /** Entry n turns stored data of version n + 1 into version n + 2. The current version is one past the last. */
  readonly upgrades?: readonly ((data: unknown) => unknown)[];
  /** Refuses an event that is against the rules. It changes nothing. */
  decide(ledger: Ledger, data: z.output<Schema>, stamp: Stamp): void;
  /** Applies an event that `decide` has let in. It cannot fail. */
  evolve(ledger: Ledger, data: z.output<Schema>, stamp: Stamp, edit: Edit): Change;
}

export function eventKind<Schema extends z.ZodType>(kind: EventKind<Schema>): EventKind<Schema> {
  return kind;
}

/** A mistyped year in an observation would outrank every true one after it. One day ahead allows for time zones. */
export function refuseIfAhead(date: Day, { recordedAt }: Stamp): void {
  const today = dayAt(recordedAt);
  if (date <= today + 1) return;
  const message = `${dayText(date)} is more than a day ahead of the clock, which says ${dayText(today)}. Check the date.`;
  throw Refusal.at('data.date', 'date-ahead', message);
}
