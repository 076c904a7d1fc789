import { once } from 'node:events';
import { createRequire } from 'node:module';
import { type ResourceLimits, Worker } from 'node:worker_threads';
import { Refusal } from '#basics';
import type { Reply } from './answer-jobs.js';
import { boundedQueue } from './bounded-queue.js';

export interface WorkerTerms<Job> {
  /** The module that calls `answerJobs`, by its name in package.json's `imports`. */
  entry: string;
  /** What the jobs are called in the refusal of one too many. */
  what: string;
  mostWaiting: number;
  timeLimitMs: number;
  timedOut(job: Job): Refusal;
  resourceLimits?: ResourceLimits;
}

/** Does one job at a time in a worker thread, which is ended if a job outlasts its time, and started again for the next. */
export class TimedWorker<Job, Result> {
  private worker: Worker | undefined;
  private readonly inTurn;
  private readonly closing = new AbortController();

  constructor(private readonly terms: WorkerTerms<Job>) {
    this.inTurn = boundedQueue(terms.what, terms.mostWaiting);
  }

  /** The job is made only when its turn comes, so that it sees the latest events, and holds no copy of them while it waits. */
  async resultOf(makeJob: () => Promise<Job>): Promise<Result> {
    const reply = await this.inTurn(async () => this.replyTo(await makeJob()));
    if ('result' in reply) return reply.result;
    const { kind, code, message, faults } = reply.refusal;
    throw new Refusal(kind, code, message, faults);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.endWorker();
  }

  private async replyTo(job: Job): Promise<Reply<Result>> {
    const { terms, closing } = this;
    const stop = new AbortController();
    const abort = () => stop.abort();
    const timer = setTimeout(abort, terms.timeLimitMs);
    closing.signal.addEventListener('abort', abort);
    try {
      closing.signal.throwIfAborted();
      const { entry, resourceLimits } = terms;
      this.worker ??= new Worker(createRequire(import.meta.url).resolve(entry), { resourceLimits });
      this.worker.postMessage(job);
      const [reply] = (await once(this.worker, 'message', { signal: stop.signal })) as [Reply<Result>];
      return reply;
    } catch (error) {
      await this.endWorker();
      if (closing.signal.aborted) throw new Refusal('unavailable', 'stopping', 'Ballast is stopping. Try again.');
      throw stop.signal.aborted ? terms.timedOut(job) : error;
    } finally {
      clearTimeout(timer);
      closing.signal.removeEventListener('abort', abort);
    }
  }

  private async endWorker(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.on('error', () => undefined).terminate();
  }
}
