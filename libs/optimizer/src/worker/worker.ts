import { deserialize } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { Refusal } from '#basics';
import type { Ledger } from '#portfolio';
import { lpFileOf } from '../audit/lp-file.js';
import { propose } from '../propose.js';
import { loadSolver } from '../solvers/load-solver.js';
import type { Job, Reply } from './messages.js';

async function replyTo({ ledger, portfolio, solver, scope, retarget, lpFile }: Job): Promise<Reply> {
  try {
    const question = [deserialize(ledger) as Ledger, portfolio, await loadSolver(solver), scope] as const;
    return { result: lpFile ? lpFileOf(...question, lpFile) : propose(...question, retarget) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { kind: error.kind, code: error.code, message: error.message, faults: error.faults } };
  }
}

// Any other error goes unhandled on purpose: it ends this worker, and reaches the caller as the worker's error.
parentPort?.on('message', (job: Job) => void replyTo(job).then((reply) => parentPort?.postMessage(reply)));
