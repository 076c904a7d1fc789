import { type ReadEvents, readEvents } from './event-files.js';
import { type Execution, readExecutions } from './fix/execution.js';
import { isFix } from './fix/log.js';

/** An event as it was given, or a FIX execution that becomes one. */
export type Input = { event: unknown } | { execution: Execution };

export interface Payload extends Pick<ReadEvents, 'lines'> {
  inputs: Input[];
  /** For FIX, how many messages move no position. */
  skipped?: number;
}

/** Reads a body, a message or a file, telling JSON from FIX by content. */
export function readPayload(bytes: Uint8Array, mostEvents: number, layout: 'lines' | 'either' = 'either'): Payload {
  if (isFix(bytes)) {
    const { executions, lines, skipped } = readExecutions(bytes, mostEvents);
    return { inputs: executions.map((execution) => ({ execution })), lines, skipped };
  }
  const { events, lines } = readEvents(bytes, layout, mostEvents);
  return { inputs: events.map((event) => ({ event })), lines };
}
