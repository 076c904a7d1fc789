import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { callerOf } from '../access/caller.js';
import { logger } from '../operating/logger.js';
import type { Metrics } from '../operating/metrics.js';

/** Logs and counts each request by its route's pattern, which holds no user's text. */
export function observeRequests(metrics: Metrics): RequestHandler {
  return (request: Request, response: Response, next: NextFunction) => {
    const stopClock = metrics.requests.startTimer();
    response.once('close', () => {
      const route = (request.route as { path?: string } | undefined)?.path ?? 'other';
      const labels = { method: request.method, route, status: response.statusCode };
      const entry = { part: 'http', ...labels, seconds: stopClock(labels), actor: callerOf(response)?.actor };
      const level = labels.status >= 400 && route !== '/health/ready' ? 'info' : 'debug';
      logger[level]({ ...entry, code: response.locals.code as string | undefined }, 'Request');
    });
    next();
  };
}
