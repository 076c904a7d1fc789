import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { Refusal, type RefusalKind } from '#basics';
import { type Caller, callerOf } from '../access/caller.js';
import { logger } from '../operating/logger.js';

const STATUSES: Record<RefusalKind, number> = {
  malformed: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  invalid: 422,
  'rate-limited': 429,
  unavailable: 503,
};

export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.string().describe('Stable, for programs'),
  detail: z.string().describe('The cause and the fix, for people'),
  errors: z
    .array(z.object({ index: z.int().optional(), id: z.string().optional(), path: z.string(), message: z.string() }))
    .optional(),
});
export type Problem = z.output<typeof problemSchema>;

function problem(status: number, code: string, detail: string): Problem {
  return { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, code, detail };
}

function problemOf(error: unknown, caller: Caller | undefined): Problem {
  if (error instanceof Refusal) {
    const told = (message: string) => caller?.mayBeTold(message) ?? message;
    const errors = error.faults.map((fault) => ({ ...fault, message: told(fault.message) }));
    return { ...problem(STATUSES[error.kind], error.code, told(error.message)), ...(errors.length > 0 && { errors }) };
  }
  const status = error instanceof HttpException ? error.getStatus() : error instanceof URIError ? 400 : 500;
  if (status === 404) return problem(404, 'unknown-route', 'There is no such route. They are listed at /docs.');
  if (status < 500) return problem(status, 'bad-request', 'The request cannot be read. Check its path and encoding.');
  logger.error({ part: 'http', err: error }, 'A request met a defect');
  return problem(500, 'internal', 'Ballast met a defect of its own. Its log has the details.');
}

/** Answers every error as `application/problem+json`. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const body = problemOf(error, callerOf(response));
    if (response.headersSent) return void response.destroy();
    response.locals.code = body.code;
    if (body.status === 401) response.setHeader('WWW-Authenticate', 'Bearer realm="ballast"');
    if (body.status === 503) response.setHeader('Retry-After', '1');
    response.status(body.status).type('application/problem+json').json(body);
  }
}
