import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import { messageOf, Refusal, shown } from '#basics';
import { EventStore } from '#event-store';
import { Authenticator } from '../access/authenticator.js';
import { ballastModule } from '../ballast.module.js';
import { Journal } from '../journal/journal.js';
import { Background } from '../operating/background.js';
import { boundGarbage } from '../operating/heap.js';
import { logger, nestLogger } from '../operating/logger.js';
import { Metrics } from '../operating/metrics.js';
import type { Settings } from '../settings.js';
import { VERSION } from '../version.js';
import { serveDashboard } from './dashboard.js';
import { isLoopback } from './loopback.js';
import { observeRequests } from './observe.js';
import { serveDocs } from './openapi.js';
import { ProblemFilter } from './problem.filter.js';

const REQUEST_WAIT_MS = 120_000;
// Node's five seconds can pass within one long valuation, which would reset a request that arrived meanwhile.
// It also outlasts a load balancer's usual minute, so that the balancer is the one to close.
const IDLE_CONNECTION_MS = 75_000;
const SHUTDOWN_WAIT_MS = 20_000;
const MOST_CONNECTIONS = 4_096;

export interface RunningService {
  url: string;
  /** Lets the work in hand finish. */
  close(): Promise<void>;
}

function safetyHeaders(_request: Request, response: Response, next: NextFunction): void {
  response.set({ 'X-Content-Type-Options': 'nosniff', 'Cache-Control': 'no-store', 'X-Frame-Options': 'DENY' });
  next();
}

export async function serve(settings: Settings, host: string, port: number): Promise<RunningService> {
  boundGarbage();
  const module = await ballastModule(settings);
  const options = { logger: nestLogger, abortOnError: false, bodyParser: false };
  const app = await NestFactory.create<NestExpressApplication>(module, options);
  const [metrics, background] = [app.get(Metrics), app.get(Background)];
  app.disable('x-powered-by');
  app.disable('etag');
  app.use(safetyHeaders, observeRequests(metrics), serveDashboard);
  app.useGlobalFilters(new ProblemFilter());
  serveDocs(app);
  const server = Object.assign(app.getHttpServer(), {
    requestTimeout: REQUEST_WAIT_MS,
    keepAliveTimeout: IDLE_CONNECTION_MS,
    maxConnections: MOST_CONNECTIONS,
  });
  try {
    await app.init();
    if (!isLoopback(host) && !(await app.get(Authenticator).needsCredentials())) {
      const message =
        `With no authentication Ballast listens only on loopback, not on ${shown(host)}. ` +
        'Make a key with "ballast keys create", or set BALLAST_OIDC_ISSUER.';
      throw new Refusal('forbidden', 'not-loopback', message);
    }
    await app.get(Journal).read(() => undefined);
    await app.listen(port, host).catch((error: unknown) => {
      throw new Refusal('unavailable', 'cannot-listen', `Cannot listen on port ${port}: ${messageOf(error)}`);
    });
  } catch (error) {
    await app.close();
    throw error;
  }

  const { address, family, port: bound } = server.address() as AddressInfo;
  const url = `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}`;
  logger.level = settings.variables.BALLAST_LOG_LEVEL;
  for (const doubt of settings.doubts) logger.warn(doubt);
  metrics.includeProcess();
  await background.start();
  logger.info({ url, database: app.get(EventStore).name, version: VERSION }, `Ballast is listening on ${url}`);
  return {
    url,
    async close() {
      logger.info('Stopping');
      await background.stop();
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_WAIT_MS);
      await app.close();
      clearInterval(sweep);
      clearTimeout(deadline);
      logger.info('Stopped');
    },
  };
}
