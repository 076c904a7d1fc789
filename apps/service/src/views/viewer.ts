import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#basics';
import type { ViewReport } from '#risk';
import { boundedQueue } from '../bounded-queue.js';
import { Settings } from '../settings.js';
import type { ViewJob, ViewReply } from './job.js';

const MOST_WAITING = 32;
const MOST_HEAP_MB = 2_048;

/** Works out one view at a time in a thread of its own, so that thousands of revaluations hold up no event. */
@Injectable()
export class Viewer implements OnModuleDestroy {
  private thread: Worker | undefined;
  private readonly inTurn = boundedQueue('views', MOST_WAITING);
  private readonly stopping = new AbortController();

  constructor(private readonly settings: Settings) {}

  /** The job is made only when its turn comes, so that waiting ones hold no copy of the ledger. */
  async compute(makeJob: () => Promise<ViewJob>): Promise<ViewReport> {
    const reply = await this.inTurn(async () => this.ask(await makeJob()));
    if ('report' in reply) return reply.report;
    throw new Refusal(reply.refusal.kind, reply.refusal.code, reply.refusal.message, reply.refusal.faults);
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort(new Refusal('unavailable', 'stopping', 'Ballast is stopping. Try again.'));
    await this.thread?.terminate();
  }

  private async ask(job: ViewJob): Promise<ViewReply> {
    const seconds = this.settings.variables.BALLAST_VIEW_SECONDS;
    this.stopping.signal.throwIfAborted();
    const resourceLimits = { maxOldGenerationSizeMb: MOST_HEAP_MB };
    const thread = (this.thread ??= new Worker(createRequire(import.meta.url).resolve('#view-worker'), {
      resourceLimits,
    }));
    const deadline = AbortSignal.timeout(Math.ceil(1_000 * seconds));
    thread.postMessage(job);
    try {
      return (
        await once(thread, 'message', { signal: AbortSignal.any([deadline, this.stopping.signal]) })
      )[0] as ViewReply;
    } catch (error) {
      this.thread = undefined;
      await thread.on('error', () => undefined).terminate();
      this.stopping.signal.throwIfAborted();
      if (!deadline.aborted) throw error;
      const message = `The ${job.request.view} view did not finish in ${seconds} seconds. Ask for fewer paths, days or scenarios, or raise BALLAST_VIEW_SECONDS.`;
      throw new Refusal('unavailable', 'view-timeout', message);
    }
  }
}
