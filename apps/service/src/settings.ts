import { z } from 'zod';
import { validated } from '#basics';
import type { IfMissing } from '#event-store';

const environmentSchema = z.object({
  BALLAST_SOLVE_SECONDS: z.coerce.number().min(0.001).max(3_600).default(60),
  BALLAST_SNAPSHOT_EVENTS: z.coerce.number().int().min(1).default(5_000),
});

export class Settings {
  readonly solveLimitMs: number;
  /** The fewest events between two snapshots. */
  readonly snapshotEvents: number;

  constructor(
    readonly database: string,
    readonly ifMissing: IfMissing,
    environment: Record<string, string | undefined>,
  ) {
    const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== ''));
    const values = validated(environmentSchema, given, { kind: 'malformed' });
    this.solveLimitMs = values.BALLAST_SOLVE_SECONDS * 1_000;
    this.snapshotEvents = values.BALLAST_SNAPSHOT_EVENTS;
  }
}
