export type RefusalKind =
  | 'malformed'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'too-large'
  | 'invalid'
  | 'rate-limited'
  | 'unavailable';

/** One thing wrong with the input. `index` counts a batch's events from 0, and `path` names the field. */
export interface Fault {
  index?: number;
  id?: string;
  path: string;
  message: string;
}

/** The named result of bad input. Any other error is a defect or an outage. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly kind: RefusalKind,
    readonly code: string,
    message: string,
    readonly faults: readonly Fault[] = [],
  ) {
    super(message);
  }

  /** A field that is well formed, but against the rules. */
  static at(path: string, code: string, message: string): Refusal {
    return new Refusal('invalid', code, message, [{ path, message }]);
  }
}

/** The result of some work, or the refusal that it met. A defect is still thrown. */
export function orRefusal<T>(work: () => T): T | Refusal {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

export function invariant(holds: unknown, what: string): asserts holds {
  if (!holds) throw new Error(`Broken invariant: ${what}`);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
