import { once } from 'node:events';
import type { Response } from 'express';
import type { Checkpoint } from '#event-store';
import type { Journal } from '../journal/journal.js';
import { Alarm, pause } from '../operating/loop.js';
import type { Update, Updates } from './updates.js';

const KEEP_ALIVE_MS = 10_000;

// A revoked credential gets nothing more in any case. This is how soon its idle stream is closed.
const IDLE_ROUND_MS = 2_000;

// However fast events come, a reader gets at most twenty rounds a second.
const LEAST_ROUND_MS = 50;

export interface StreamRequest {
  /** The position that the reader has seen everything up to. */
  after: number | undefined;
  /** Asked before each round, so that a revoked or expired credential ends the stream. */
  wanted(): Promise<(portfolio: string) => boolean>;
}

/**
 * One reader's server-sent events. Nothing is queued for it: the next updates are worked out from the state only once
 * its socket has taken the last ones, so a slow reader skips to the latest risk and holds no memory.
 */
export class Stream {
  readonly alarm = new Alarm();
  private readonly ended = new AbortController();
  private readonly checkpoints = new Map<string, Checkpoint>();

  constructor(
    private readonly response: Response,
    private readonly journal: Journal,
    private readonly updates: Updates,
    private readonly slowReaderMs: number,
  ) {
    response.once('close', () => this.end());
  }

  end(): void {
    this.ended.abort();
    this.alarm.ring();
  }

  async run(request: StreamRequest): Promise<void> {
    const { signal } = this.ended;
    this.response.writeHead(200, { 'Content-Type': 'text/event-stream; charset=utf-8', 'X-Accel-Buffering': 'no' });
    await this.write('retry: 1000\n\n');
    let { after } = request;
    for (let quietSince = performance.now(); !signal.aborted;) {
      const isWanted = await request.wanted();
      const reached = await this.journal.read((_books, { position }) => position);
      if (await this.round(isWanted, after, reached)) quietSince = performance.now();
      after = reached;
      if (performance.now() - quietSince >= KEEP_ALIVE_MS) {
        await this.write(': still here\n\n');
        quietSince = performance.now();
      }
      await pause(LEAST_ROUND_MS, signal);
      await this.alarm.wait(IDLE_ROUND_MS);
    }
  }

  /** Only a round's last event has the new position as its id, so a reader that is cut off midway misses nothing. */
  private async round(
    isWanted: (portfolio: string) => boolean,
    after: number | undefined,
    reached: number,
  ): Promise<boolean> {
    const from = after === undefined ? undefined : { position: after, digest: '' };
    let last: Update | undefined;
    for await (const { portfolio, updates, checkpoint, hasAged } of this.updates.since(
      isWanted,
      (id) => this.checkpoints.get(id) ?? from,
    )) {
      // A reader that comes back to an unchanged log already has this risk, unless the clock has changed it.
      const isSeen =
        from !== undefined && !this.checkpoints.has(portfolio) && checkpoint?.position === after && !hasAged;
      for (const update of isSeen ? [] : updates) {
        if (last) await this.send(last, after);
        last = update;
      }
      if (checkpoint) this.checkpoints.set(portfolio, checkpoint);
    }
    if (last) await this.send(last, reached);
    return last !== undefined;
  }

  private send({ stream, event }: Update, id: number | undefined): Promise<void> {
    return this.write(`${id === undefined ? '' : `id: ${id}\n`}event: ${stream}\ndata: ${JSON.stringify(event)}\n\n`);
  }

  private async write(text: string): Promise<void> {
    if (this.response.write(text)) return;
    const timer = setTimeout(() => this.end(), this.slowReaderMs);
    await once(this.response, 'drain', { signal: this.ended.signal }).finally(() => clearTimeout(timer));
  }
}
