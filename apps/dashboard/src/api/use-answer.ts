import { useEffect, useRef, useState } from 'preact/hooks';
import { useDesk } from '../shell/desk.js';
import { call, type Failure, failureOf, type Query, withQuery } from './client.js';
import { pageVisible, pause } from './waiting.js';

/** The least rest between two reads of one route, however fast events come. */
export const REST_MS = { headline: 400, report: 2_000, costly: 5_000, history: 15_000 };
// A slow answer earns a longer rest, so that a busy service is asked less, but no figure is left for long.
const REST_PER_WORK = 4;
const MOST_RESTS = 6;
const RETRY_MS = 2_000;

/** With neither it is loading. With both, the data is an earlier answer that could not be renewed. */
export interface Answer<Data> {
  data?: Data;
  failure?: Failure;
}

interface Options {
  query?: Query;
  body?: object | undefined;
  restMs?: number;
  /** By default it follows the time slider. Otherwise it takes no position, and is read once, on news, or by the clock. */
  follows?: 'slider' | 'nothing' | 'news' | 'clock';
  /** Whether it is kept up while the tab is in the background. */
  isUrgent?: boolean;
}

/** Reads a route and keeps it current. An answer is only ever given for the request that is being asked now. */
export function useAnswer<Data>(path: string | undefined, options: Options = {}): Answer<Data> {
  const { query = {}, body, restMs = REST_MS.report, follows = 'slider', isUrgent = false } = options;
  const { feed, at } = useDesk();
  const isFixed = follows === 'nothing' || (follows === 'slider' && at !== undefined);
  const url = path && withQuery(path, { ...(follows === 'slider' && { position: at }), ...query });
  const key = JSON.stringify([url, body, isFixed]);
  const [held, hold] = useState<Answer<Data> & { key?: string }>({});

  const rest = useRef(restMs);
  rest.current = restMs;

  useEffect(() => {
    const stopping = new AbortController();
    const { signal } = stopping;
    const keepReading = async (from: string) => {
      let data: Data | undefined;
      for (;;) {
        const [revision, started] = [feed.revision, performance.now()];
        let failure: Failure | undefined;
        try {
          data = await call<Data>(from, body, signal);
        } catch (error) {
          failure = failureOf(error);
          if (!failure.isPassing) data = undefined;
        }
        if (signal.aborted) return;
        hold({ key, data, failure });
        if (isFixed && !failure?.isPassing) return;
        const earned = Math.min(REST_PER_WORK * (performance.now() - started), MOST_RESTS * rest.current);
        await pause(failure?.isPassing ? RETRY_MS : Math.max(rest.current, earned), signal);
        if (!failure?.isPassing && follows !== 'clock') await feed.changedSince(revision, signal);
        if (!isUrgent) await pageVisible(signal);
      }
    };
    if (url) void keepReading(url);
    return () => {
      stopping.abort();
      hold({});
    };
  }, [key]);

  return held.key === key ? held : {};
}
