import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { type Draft, Optimizer, type SolverName } from '#optimizer';
import { Metrics } from '../operating/metrics.js';
import { Settings } from '../settings.js';

/** The optimizer's worker, timed, for as long as the service runs. */
@Injectable()
export class Solving implements OnModuleDestroy {
  private readonly optimizer: Optimizer;

  constructor(
    private readonly metrics: Metrics,
    { variables }: Settings,
  ) {
    this.optimizer = new Optimizer(1_000 * variables.BALLAST_SOLVE_SECONDS);
  }

  async solve(solver: SolverName, makeJob: Parameters<Optimizer['solve']>[0]): Promise<Draft> {
    const stopClock = this.metrics.solves.startTimer({ solver });
    let status = 'failed';
    let hasBegun = false as boolean;
    try {
      const draft = await this.optimizer.solve(async () => {
        const job = await makeJob();
        hasBegun = true;
        return job;
      });
      status = draft.status;
      return draft;
    } finally {
      if (hasBegun) stopClock({ status });
    }
  }

  onModuleDestroy(): Promise<void> {
    return this.optimizer.close();
  }
}
