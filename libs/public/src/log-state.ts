import { getOrAdd } from '#basics';
import { emptyLedger, type Submission } from '#portfolio';
import { Books } from '#risk';

/** What a `MemoryLog` holds. It is kept apart so that none of it becomes public. */
interface LogState {
  books: Books;
  /** By source and id. */
  recorded: Map<string, Submission>;
}

const states = new WeakMap<object, LogState>();

export function stateOf(log: object): LogState {
  return getOrAdd(states, log, () => ({ books: new Books(emptyLedger()), recorded: new Map() }));
}
