import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, Refusal } from '#basics';
import { logger } from './logger.js';

const [FIRST_RETRY_MS, LONGEST_RETRY_MS] = [250, 5_000];

/** Waits, or returns early once the signal is raised. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

/** Waits for work to end either way, but only so long. The work itself goes on. */
export async function settledWithin(ms: number, work: Promise<unknown> | undefined): Promise<void> {
  const done = new AbortController();
  await Promise.race([Promise.allSettled([work]), pause(ms, done.signal)]);
  done.abort();
}

export function retryDelayMs(failures: number): number {
  return Math.min(LONGEST_RETRY_MS, FIRST_RETRY_MS * 2 ** (failures - 1));
}

/** A wake-up call that is kept if no one is waiting. Any number of calls count as one. */
export class Alarm {
  private isRung = false;
  private waiter: (() => void) | undefined;

  ring(): void {
    this.isRung = true;
    this.waiter?.();
  }

  async wait(mostMs: number): Promise<void> {
    if (!this.isRung) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.waiter = resolve), mostMs)));
      clearTimeout(timer);
    }
    [this.isRung, this.waiter] = [false, undefined];
  }
}

/** Background work that runs when woken, and now and then regardless. It outlives any failure, and reports each one. */
export class Loop {
  /** Why its last step failed, while it does. */
  failure: string | undefined;
  private readonly alarm = new Alarm();
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;

  /** It rests for `restShare` of the time that each step took, so that a burst of events leaves time to store them. */
  constructor(
    private readonly name: string,
    private readonly timing: { everyMs: number; restShare: number },
    private readonly step: (stopping: AbortSignal) => Promise<unknown>,
  ) {}

  start(): void {
    this.running ??= this.run();
  }

  wake(): void {
    this.alarm.ring();
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    this.alarm.ring();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    for (let failures = 0; !signal.aborted;) {
      const started = performance.now();
      try {
        await this.step(signal);
        if (failures > 0) logger.info({ part: this.name }, 'Recovered');
        [failures, this.failure] = [0, undefined];
        await pause(Math.min(LONGEST_RETRY_MS, this.timing.restShare * (performance.now() - started)), signal);
        await this.alarm.wait(this.timing.everyMs);
      } catch (error) {
        this.report(error);
        await pause(retryDelayMs(++failures), signal);
      }
    }
  }

  private report(error: unknown): void {
    const isNew = this.failure !== messageOf(error);
    this.failure = messageOf(error);
    if (!isNew || this.stopping.signal.aborted) return;
    logger.error({ part: this.name, ...(!(error instanceof Refusal) && { err: error }) }, this.failure);
  }
}
