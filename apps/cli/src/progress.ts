import { note } from './output.js';

const BAR_WIDTH = 20;
const LINES_IN_A_LOG = 10;
const SHORT_WORK_MS = 2_000;
const REDRAW_MS = 100;

type Show = (done: number, all: number, text: string) => void;

/** Shows how far work has come: as one line that is written over on a terminal, and as a few whole lines anywhere else. */
export async function withProgress<T>(work: (show: Show) => Promise<T>, silentForMs = 0): Promise<T> {
  const { stderr } = process;
  let [dueAt, linesPassed, isDrawn] = [performance.now() + silentForMs, 0, false as boolean];
  const show: Show = (done, all, text) => {
    if (performance.now() < dueAt) return;
    const share = (steps: number) => Math.floor((steps * done) / all);
    if (stderr.isTTY) {
      const line = `${'█'.repeat(share(BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${text}`;
      stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
      [dueAt, isDrawn] = [performance.now() + REDRAW_MS, true];
    } else if (share(LINES_IN_A_LOG) > linesPassed) {
      linesPassed = share(LINES_IN_A_LOG);
      note(text);
    }
  };
  try {
    return await work(show);
  } finally {
    if (isDrawn) stderr.write('\r\x1b[K');
  }
}

/** The progress of work that counts things of one kind. Short work says nothing. */
export function withCount<T>(
  what: string,
  work: (count: (done: number, all: number) => void) => Promise<T>,
): Promise<T> {
  const text = (done: number, all: number) =>
    `${what}: ${done.toLocaleString('en-US')} of ${all.toLocaleString('en-US')}`;
  return withProgress((show) => work((done, all) => show(done, all, text(done, all))), SHORT_WORK_MS);
}
