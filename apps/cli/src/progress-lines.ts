import { note } from './output.js';

const EVERY_MS = 2_000;

/** Says how far long work has come, a line at a time, so that it also reads well in a log. Short work says nothing. */
export function progressLines(what: string): (done: number, all: number) => void {
  let due = performance.now() + EVERY_MS;
  return (done, all) => {
    if (performance.now() < due) return;
    due = performance.now() + EVERY_MS;
    note(`${what}: ${done.toLocaleString('en-US')} of ${all.toLocaleString('en-US')}`);
  };
}
