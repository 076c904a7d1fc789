import { deserialize } from 'node:v8';
import type { Ledger } from '#portfolio';
import { viewOf } from '#risk';
import { answerJobs } from '#threads';
import type { ViewJob } from './job.js';

answerJobs(({ ledger, request }: ViewJob) => viewOf(deserialize(ledger) as Ledger, request));
