import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Optimizer } from '#optimizer';
import { Settings } from '../settings.js';

/** Workers of the audit's own, so that it never holds up a live proposal. Each starts when it is first given a job. */
@Injectable()
export class AuditSolving implements OnModuleDestroy {
  private readonly optimizers: Optimizer[] = [];

  constructor(private readonly settings: Settings) {}

  workers(count: number): Optimizer[] {
    while (this.optimizers.length < count)
      this.optimizers.push(new Optimizer(1_000 * this.settings.variables.BALLAST_SOLVE_SECONDS));
    return this.optimizers.slice(0, count);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.optimizers.map((optimizer) => optimizer.close()));
  }
}
