import { Injectable } from '@nestjs/common';
import { pause } from '../operating/loop.js';

const LEAST_BURST_EVENTS = 1_000;
const QUIET_MS = 500;

/** Lets work that only wants the latest state stand aside while large batches pour in. */
@Injectable()
export class Bursts {
  private endsAt = -Infinity;

  noteCommit(eventCount: number): void {
    if (eventCount >= LEAST_BURST_EVENTS) this.endsAt = performance.now() + QUIET_MS;
  }

  async waitForLull(mostMs: number, stopping: AbortSignal): Promise<void> {
    const deadline = performance.now() + mostMs;
    const leftMs = () => Math.min(this.endsAt, deadline) - performance.now();
    while (leftMs() > 0 && !stopping.aborted) await pause(leftMs(), stopping);
  }
}
