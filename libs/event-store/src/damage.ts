import { Refusal } from '#basics';

/** The log is not what was written. `position` is the first that cannot be trusted. */
export class DamagedLog extends Refusal {
  constructor(
    readonly position: number,
    readonly reason: string,
  ) {
    super(
      'unavailable',
      'log-damaged',
      `The log is damaged at position ${position}: ${reason}. Restore it from a backup.`,
    );
  }
}
