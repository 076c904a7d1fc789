import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { Refusal } from '#basics';
import { Route } from '../http/route.js';
import { Journal } from '../journal/journal.js';
import { Metrics } from './metrics.js';
import { Readiness } from './readiness.js';

const PROBE_WAIT_MS = 3_000;

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.output<typeof healthSchema>;

@Controller()
export class OperatingController {
  private probing: Promise<boolean> | undefined;

  constructor(
    private readonly journal: Journal,
    private readonly readiness: Readiness,
    private readonly metrics: Metrics,
  ) {}

  @Get('health/live')
  @Route('The process is running', { needs: 'nothing', response: { Health: healthSchema } })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('health/ready')
  @Route('The database and the broker answer', { needs: 'nothing', response: { Health: healthSchema } })
  async ready(): Promise<Health> {
    const failing = [...((await this.isLogReadable()) ? [] : ['database']), ...this.readiness.failingParts()];
    if (failing.length === 0) return { status: 'ok' };
    // Anyone may ask, so the causes, which name hosts, are left to the service's log.
    throw new Refusal('unavailable', 'not-ready', `Not ready: ${failing.join(', ')}. The service's log has the cause.`);
  }

  @Get('metrics')
  @Route('Prometheus metrics', { needs: 'reader', spansPortfolios: true, response: 'text/plain' })
  async scrape(@Res() response: Response): Promise<void> {
    response.type(this.metrics.registry.contentType).send(await this.metrics.registry.metrics());
  }

  /** Probes share one query, and a database that hangs counts as lost. */
  private async isLogReadable(): Promise<boolean> {
    this.probing ??= this.journal
      .read(() => true)
      .catch(() => false)
      .finally(() => (this.probing = undefined));
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, PROBE_WAIT_MS, false)));
    return Promise.race([this.probing, late]).finally(() => clearTimeout(timer));
  }
}
