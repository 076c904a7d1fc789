import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import { messageOf, Refusal, shown } from '#basics';
import { ballastModule } from '../ballast.module.js';
import { Journal } from '../journal/journal.js';
import type { Settings } from '../settings.js';
import { isLoopback, refuseWebPages } from './loopback.js';
import { serveDocs } from './openapi.js';
import { ProblemFilter } from './problem.filter.js';

const REQUEST_WAIT_MS = 120_000;
const SHUTDOWN_WAIT_MS = 20_000;
const MOST_CONNECTIONS = 4_096;

export interface RunningService {
  url: string;
  /** Lets requests in flight finish, within a bound. */
  close(): Promise<void>;
}

function safetyHeaders(_request: Request, response: Response, next: NextFunction): void {
  response.set({ 'X-Content-Type-Options': 'nosniff', 'Cache-Control': 'no-store', 'X-Frame-Options': 'DENY' });
  next();
}

export async function serve(settings: Settings, host: string, port: number): Promise<RunningService> {
  if (!isLoopback(host)) {
    const message = `Ballast has no authentication, so it listens only on loopback, not on ${shown(host)}. Use 127.0.0.1.`;
    throw new Refusal('forbidden', 'not-loopback', message);
  }
  const app = await NestFactory.create<NestExpressApplication>(await ballastModule(settings), {
    logger: ['warn', 'error'],
    abortOnError: false,
    bodyParser: false,
  });
  app.disable('x-powered-by');
  app.disable('etag');
  app.use(safetyHeaders, refuseWebPages);
  app.useGlobalFilters(new ProblemFilter());
  serveDocs(app);
  const server = Object.assign(app.getHttpServer(), {
    requestTimeout: REQUEST_WAIT_MS,
    maxConnections: MOST_CONNECTIONS,
  });
  try {
    await app.init();
    await app.get(Journal).read(() => undefined);
    await app.listen(port, host).catch((error: unknown) => {
      throw new Refusal('unavailable', 'cannot-listen', `Cannot listen on port ${port}: ${messageOf(error)}`);
    });
  } catch (error) {
    await app.close();
    throw error;
  }

  const { address, family, port: bound } = server.address() as AddressInfo;
  return {
    url: `http://${family === 'IPv6' ? `[${address}]` : address}:${bound}`,
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), SHUTDOWN_WAIT_MS);
      await app.close();
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
