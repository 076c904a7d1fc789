import { deserialize } from 'node:v8';
import type { Ledger } from '#portfolio';
import { answerJobs } from '#threads';
import { lpFileOf } from '../audit/lp-file.js';
import { propose } from '../propose.js';
import { loadSolver } from '../solvers/load-solver.js';
import type { Job } from './job.js';

answerJobs(async ({ ledger, portfolio, solver, scope, retarget, lpFile }: Job) => {
  const question = [deserialize(ledger) as Ledger, portfolio, await loadSolver(solver), scope] as const;
  return lpFile ? lpFileOf(...question, lpFile) : propose(...question, retarget);
});
