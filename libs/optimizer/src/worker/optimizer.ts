import { once } from 'node:events';
import { createRequire } from 'node:module';
import { serialize } from 'node:v8';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { Refusal } from '#basics';
import { type Ledger, sliceFor } from '#portfolio';
import type { LpRequest } from '../audit/lp-file.js';
import type { Draft, Scope } from '../proposal.js';
import type { SolverName } from '../solvers/solver.js';
import type { Job, Reply } from './messages.js';

const MOST_WAITING = 16;

export function jobFor(ledger: Ledger, portfolio: string, solver: SolverName, scope: Scope = 'both'): Job {
  return { ledger: serialize(sliceFor(ledger, portfolio)), portfolio, solver, scope };
}

/** Solves one job at a time in a worker thread, which is ended if a job outlasts its time. */
export class Optimizer {
  private worker: Worker | undefined;
  private readonly inTurn = pLimit(1);
  private readonly closing = new AbortController();

  constructor(private readonly timeLimitMs: number) {}

  /** The job is made only when its turn comes, so that it sees the latest events. */
  solve(makeJob: () => Promise<Job>): Promise<Draft> {
    return this.resultOf(makeJob) as Promise<Draft>;
  }

  lpFile(job: Job, lpFile: LpRequest): Promise<string> {
    return this.resultOf(() => Promise.resolve({ ...job, lpFile })) as Promise<string>;
  }

  private async resultOf(makeJob: () => Promise<Job>): Promise<Draft | string> {
    if (this.inTurn.pendingCount >= MOST_WAITING) {
      throw new Refusal('unavailable', 'busy', `${MOST_WAITING} proposals are already waiting. Try again shortly.`);
    }
    const reply = await this.inTurn(async () => this.run(await makeJob()));
    if ('result' in reply) return reply.result;
    const { kind, code, message, faults } = reply.refusal;
    throw new Refusal(kind, code, message, faults);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.endWorker();
  }

  private async run(job: Job): Promise<Reply> {
    const stop = new AbortController();
    const abort = () => stop.abort();
    const timer = setTimeout(abort, this.timeLimitMs);
    this.closing.signal.addEventListener('abort', abort);
    try {
      this.closing.signal.throwIfAborted();
      this.worker ??= new Worker(createRequire(import.meta.url).resolve('#solver-worker'));
      this.worker.postMessage(job);
      const [reply] = (await once(this.worker, 'message', { signal: stop.signal })) as [Reply];
      return reply;
    } catch (error) {
      await this.endWorker();
      if (this.closing.signal.aborted) throw new Refusal('unavailable', 'stopping', 'Ballast is stopping. Try again.');
      if (!stop.signal.aborted) throw error;
      const message =
        `The ${job.solver} solver did not finish in ${this.timeLimitMs / 1000} seconds, and nothing was recorded. ` +
        'Use a smaller universe or smaller lots, or raise BALLAST_SOLVE_SECONDS.';
      throw new Refusal('unavailable', 'solver-timeout', message);
    } finally {
      clearTimeout(timer);
      this.closing.signal.removeEventListener('abort', abort);
    }
  }

  private async endWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.on('error', () => undefined).terminate();
  }
}
