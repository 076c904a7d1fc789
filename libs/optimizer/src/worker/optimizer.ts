import { Refusal } from '#basics';
import { TimedWorker } from '#threads';
import type { LpRequest } from '../audit/lp-file.js';
import type { Draft } from '../proposal.js';
import type { Job } from './job.js';

const MOST_WAITING = 16;

/** Solves one job at a time in a thread of its own. */
export class Optimizer extends TimedWorker<Job, Draft | string> {
  constructor(timeLimitMs: number) {
    super({
      entry: '#solver-worker',
      what: 'proposals',
      mostWaiting: MOST_WAITING,
      timeLimitMs,
      timedOut({ solver }) {
        const message =
          `The ${solver} solver did not finish in ${timeLimitMs / 1000} seconds, and nothing was recorded. ` +
          'Use a smaller universe or smaller lots, or raise BALLAST_SOLVE_SECONDS.';
        return new Refusal('unavailable', 'solver-timeout', message);
      },
    });
  }

  solve(makeJob: () => Promise<Job>): Promise<Draft> {
    return this.resultOf(makeJob) as Promise<Draft>;
  }

  lpFile(job: Job, lpFile: LpRequest): Promise<string> {
    return this.resultOf(() => Promise.resolve({ ...job, lpFile })) as Promise<string>;
  }
}
