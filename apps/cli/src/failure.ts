import { describeFault, messageOf, printable, Refusal } from '#basics';
import { EXIT, note } from './output.js';

const MOST_FAULTS_SHOWN = 20;

/** An argument or option that cannot be read. */
export class UsageError extends Error {}

/** Puts a file's name before a refusal. Any other error stays as it is. */
export function inFile(file: string, error: unknown): unknown {
  return error instanceof Refusal ? new Refusal(error.kind, error.code, `${file}: ${error.message}`) : error;
}

export function unwritable(file: string, cause: unknown): Refusal {
  return new Refusal('unavailable', 'unwritable-file', `Cannot write ${file}: ${messageOf(cause)}`);
}

/** Says what went wrong, and gives the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof UsageError) {
    note(`ballast: ${printable(error.message)}`);
    return EXIT.usage;
  }
  if (error instanceof Refusal) {
    const more = error.faults.slice(1, MOST_FAULTS_SHOWN).map(describeFault);
    for (const line of [error.message, ...more]) note(`ballast: ${printable(line)}`);
    if (error.faults.length > MOST_FAULTS_SHOWN) note('ballast: There are more faults. Mend these first.');
  } else {
    note(
      `ballast: This is a defect in Ballast.\n${error instanceof Error ? (error.stack ?? error.message) : String(error)}`,
    );
  }
  return EXIT.refused;
}
