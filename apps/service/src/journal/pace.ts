import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { Refusal } from '#basics';
import type { EventRow } from '#event-store';
import { boundedQueue } from '#threads';

const LONGEST_TURN_MS = 10;

/** How long one request over HTTP may work. The command line has no limit. */
export const MOST_REQUEST_SECONDS = 120;

/** Long work on the thread that also answers requests. It lets them in, and stops once its time is up. */
export class Pace {
  private readonly ends: number;
  private turnEnds = performance.now() + LONGEST_TURN_MS;

  constructor(private readonly mostSeconds = Infinity) {
    this.ends = performance.now() + 1_000 * mostSeconds;
  }

  async keep(): Promise<void> {
    if (performance.now() < this.turnEnds) return;
    if (performance.now() > this.ends) {
      const message = `This takes more than ${this.mostSeconds} seconds. Ask for less, or use the command line, which has no limit.`;
      throw new Refusal('too-large', 'too-much-work', message);
    }
    await yieldToOthers();
    this.turnEnds = performance.now() + LONGEST_TURN_MS;
  }

  async walk(pages: AsyncIterable<EventRow[]>, visit: (row: EventRow) => Promise<void> | void): Promise<void> {
    for await (const page of pages) {
      for (const row of page) {
        await visit(row);
        await this.keep();
      }
    }
  }
}

/** Runs long work one piece at a time. A piece's time starts with its turn. */
export function pacedQueue(what: string, mostWaiting: number) {
  const inTurn = boundedQueue(what, mostWaiting);
  return <T>(mostSeconds: number, work: (pace: Pace) => Promise<T>): Promise<T> =>
    inTurn(() => work(new Pace(mostSeconds)));
}
