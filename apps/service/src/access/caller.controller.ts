import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Route } from '../http/route.js';
import { Called } from './access.guard.js';
import { Caller, ROLES } from './caller.js';

const identitySchema = z.object({
  actor: z.string().describe('As it is recorded on each event'),
  role: z.enum(ROLES),
  portfolios: z.array(z.string()).nullable().describe('Those that it is limited to. Null means all'),
});
export type Identity = z.output<typeof identitySchema>;

@Controller('v1/caller')
export class CallerController {
  @Get()
  @Route('Who is asking, and what they may do', { needs: 'reader', response: { Identity: identitySchema } })
  identity(@Called() { actor, role, portfolios }: Caller): Identity {
    return { actor, role: role!, portfolios: portfolios ? [...portfolios] : null };
  }
}
