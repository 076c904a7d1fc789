import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Documented } from '../http/openapi.js';
import { Journal } from '../journal/journal.js';

const healthSchema = z.object({ status: z.literal('ok'), position: z.int().optional() });
type Health = z.output<typeof healthSchema>;

@Controller('health')
export class HealthController {
  constructor(private readonly journal: Journal) {}

  @Get('live')
  @Documented('The process is running', { response: { Health: healthSchema } })
  live(): Health {
    return { status: 'ok' };
  }

  @Get('ready')
  @Documented('The database answers, and the log is read', { response: { Health: healthSchema } })
  ready(): Promise<Health> {
    return this.journal.read((_books, { position }) => ({ status: 'ok', position }));
  }
}
