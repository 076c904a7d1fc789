import type { Command } from 'commander';
import type { Context } from './context.js';

/** A command's action, given its context and then its arguments. */
export function action(run: (context: Context, ...given: never[]) => Promise<void>) {
  return async function (this: Command): Promise<void> {
    const context = new (await import('./context.js')).Context(this);
    try {
      await run(context, ...(this.processedArgs as never[]));
    } finally {
      await context.close();
    }
  };
}
