import { deserialize } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { Refusal } from '#basics';
import type { Ledger } from '#portfolio';
import { viewOf } from '#risk';
import type { ViewJob, ViewReply } from './job.js';

parentPort?.on('message', ({ ledger, request }: ViewJob) => {
  const send = (reply: ViewReply) => parentPort?.postMessage(reply);
  try {
    send({ report: viewOf(deserialize(ledger) as Ledger, request) });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { kind, code, message, faults } = error;
    send({ refusal: { kind, code, message, faults } });
  }
});
