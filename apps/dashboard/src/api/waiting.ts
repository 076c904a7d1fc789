/** Each of these also ends, quietly, when its signal is aborted. */

function until(signal: AbortSignal, start: (done: () => void) => () => void): Promise<void> {
  return new Promise((resolve) => {
    if (signal.aborted) {
      resolve();
      return;
    }
    const done = () => {
      stop();
      signal.removeEventListener('abort', done);
      resolve();
    };
    const stop = start(done);
    signal.addEventListener('abort', done);
  });
}

export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return until(signal, (done) => {
    const timer = setTimeout(done, ms);
    return () => clearTimeout(timer);
  });
}

export function nextEvent(target: EventTarget, type: string, signal: AbortSignal): Promise<void> {
  return until(signal, (done) => {
    target.addEventListener(type, done);
    return () => target.removeEventListener(type, done);
  });
}

export async function pageVisible(signal: AbortSignal): Promise<void> {
  while (document.hidden && !signal.aborted) await nextEvent(document, 'visibilitychange', signal);
}

/** Runs a step again and again until the signal is aborted. */
export async function repeat(signal: AbortSignal, step: () => Promise<void>): Promise<void> {
  while (!signal.aborted) await step();
}
