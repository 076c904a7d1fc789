import { createParser } from 'eventsource-parser';
import { call, failureOf, send } from './client.js';
import type { LogHead } from './shapes.js';
import { nextEvent, pageVisible, pause, repeat } from './waiting.js';

const POLL_MS = 3_000;
const POLL_WAIT_MS = 15_000;
// A quiet stream sends a comment about every ten seconds.
const LONGEST_SILENCE_MS = 30_000;
const [FIRST_RETRY_MS, LAST_RETRY_MS] = [500, 5_000];

/**
 * Says when there is something new to read. The stream brings news of risk and proposals at once, and a slow poll of the
 * head notices events that change neither. It fires `change`.
 */
export class Feed extends EventTarget {
  state: 'connecting' | 'live' | 'lost' = 'connecting';
  /** When and why the service was lost. */
  loss: { at: Date; reason: string } | undefined;
  head: number | undefined;
  /** Rises whenever an answer may be out of date. */
  revision = 0;
  /** The position of each portfolio's latest news. */
  readonly changedAt = new Map<string, number>();
  private connection: AbortController | undefined;
  private retryMs = FIRST_RETRY_MS;

  run(signal: AbortSignal): void {
    // A browser opens six connections to a host, so tabs in the background give theirs up.
    document.addEventListener('visibilitychange', () => document.hidden && this.connection?.abort(), { signal });
    addEventListener('offline', () => this.lose('This device is offline.'), { signal });
    void repeat(signal, () => this.connect(signal));
    void repeat(signal, () => this.readHead(signal).then(() => pause(POLL_MS, signal)));
  }

  /** After a write of the page's own. */
  refresh(): void {
    this.announce();
    void this.readHead();
  }

  async changedSince(revision: number, signal: AbortSignal): Promise<void> {
    while (this.revision === revision && !signal.aborted) await nextEvent(this, 'change', signal);
  }

  private announce(): void {
    this.revision++;
    this.dispatchEvent(new Event('change'));
  }

  private lose(reason: string): void {
    this.connection?.abort();
    if (this.state === 'lost') return;
    [this.state, this.loss] = ['lost', { at: new Date(), reason }];
    this.dispatchEvent(new Event('change'));
  }

  private async readHead(signal?: AbortSignal): Promise<void> {
    const known = this.head;
    try {
      const { position } = await call<LogHead>('head', undefined, AbortSignal.timeout(POLL_WAIT_MS));
      // The stream may have told of a later one meanwhile.
      if (position === this.head || (this.head !== known && position < this.head!)) return;
      this.head = position;
      this.announce();
    } catch (error) {
      if (!signal?.aborted) this.lose(failureOf(error).message);
    }
  }

  private async connect(stopped: AbortSignal): Promise<void> {
    await pageVisible(stopped);
    const connection = (this.connection = new AbortController());
    let reason = 'The stream ended.';
    try {
      await this.listen(connection, AbortSignal.any([stopped, connection.signal]));
    } catch (error) {
      reason = failureOf(error).message;
    }
    if (document.hidden || stopped.aborted) return;
    this.lose(reason);
    await pause(this.retryMs, stopped);
    this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
  }

  private async listen(connection: AbortController, signal: AbortSignal): Promise<void> {
    const watch = () => setTimeout(() => connection.abort(), LONGEST_SILENCE_MS);
    let watchdog = watch();
    const parser = createParser({
      onEvent: ({ data }) => {
        const { subject, headposition } = JSON.parse(data) as { subject: string; headposition: number };
        this.changedAt.set(subject, headposition);
        this.head = Math.max(this.head ?? 0, headposition);
        this.announce();
      },
    });
    try {
      const reader = (await send('stream', signal)).body!.pipeThrough(new TextDecoderStream()).getReader();
      // Everything is read afresh, so there is nothing to resume.
      [this.state, this.loss, this.retryMs] = ['live', undefined, FIRST_RETRY_MS];
      this.changedAt.clear();
      this.announce();
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        clearTimeout(watchdog);
        watchdog = watch();
        parser.feed(chunk.value);
      }
    } finally {
      clearTimeout(watchdog);
    }
  }
}
