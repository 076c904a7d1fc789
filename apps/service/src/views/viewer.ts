import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#basics';
import type { ViewReport } from '#risk';
import { TimedWorker } from '#threads';
import { Settings } from '../settings.js';
import type { ViewJob } from './job.js';

const MOST_WAITING = 32;
const MOST_HEAP_MB = 2_048;

/** Works out one view at a time in a thread of its own, so that thousands of revaluations hold up no event. */
@Injectable()
export class Viewer extends TimedWorker<ViewJob, ViewReport> implements OnModuleDestroy {
  constructor({ variables: { BALLAST_VIEW_SECONDS: seconds } }: Settings) {
    super({
      entry: '#view-worker',
      what: 'views',
      mostWaiting: MOST_WAITING,
      resourceLimits: { maxOldGenerationSizeMb: MOST_HEAP_MB },
      timeLimitMs: 1_000 * seconds,
      timedOut({ request }) {
        const message = `The ${request.view} view did not finish in ${seconds} seconds. Ask for fewer paths, days or scenarios, or raise BALLAST_VIEW_SECONDS.`;
        return new Refusal('unavailable', 'view-timeout', message);
      },
    });
  }

  onModuleDestroy(): Promise<void> {
    return this.close();
  }
}
