import { parentPort } from 'node:worker_threads';
import { Refusal } from '#basics';

/** A refusal loses its class between threads, so it crosses as its fields. */
export type Reply<Result> = { result: Result } | { refusal: Pick<Refusal, 'kind' | 'code' | 'message' | 'faults'> };

/** The worker's side of a `TimedWorker`. */
export function answerJobs(resultOf: (job: never) => unknown): void {
  async function replyTo(job: unknown): Promise<Reply<unknown>> {
    try {
      return { result: await resultOf(job as never) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { kind, code, message, faults } = error;
      return { refusal: { kind, code, message, faults } };
    }
  }
  // Any other error goes unhandled on purpose: it ends this worker, and reaches the caller as the worker's error.
  parentPort?.on('message', (job) => void replyTo(job).then((reply) => parentPort?.postMessage(reply)));
}
