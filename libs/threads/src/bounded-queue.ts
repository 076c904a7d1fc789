import pLimit from 'p-limit';
import { Refusal } from '#basics';

/** Runs heavy work one piece at a time, and refuses more once too much is waiting. */
export function boundedQueue(what: string, mostWaiting: number): <T>(work: () => Promise<T>) => Promise<T> {
  const inTurn = pLimit(1);
  return async (work) => {
    if (inTurn.pendingCount < mostWaiting) return inTurn(work);
    throw new Refusal('unavailable', 'busy', `${mostWaiting} ${what} are already waiting. Try again shortly.`);
  };
}
