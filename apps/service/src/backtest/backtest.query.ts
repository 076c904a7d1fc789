import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { z } from 'zod';
import { type Backtest, backtest, type Progress, STRATEGIES, type Strategy } from '#backtest';
import { across, parsedField, record } from '#basics';
import { EventStore } from '#event-store';
import { dayField } from '#market';
import { loadSolver, SOLVER_NAMES } from '#optimizer';
import { History } from '../journal/history.js';
import { datesInOrder, knowledgeFields, oneKnowledge } from '../journal/moment.js';
import { VERSION } from '../version.js';
import { KeptLog } from './kept-log.js';
import { revisionsIn } from './revisions.js';

function parseStrategies(text: string): Strategy[] | undefined {
  const names = text.split(',').map((name) => STRATEGIES.find((strategy) => strategy === name.trim()));
  return names.every((name) => name !== undefined) ? names : undefined;
}

export const backtestRequestSchema = record({
  from: dayField,
  to: dayField,
  strategies: parsedField(parseStrategies, `is not a list of strategies from ${STRATEGIES.join(',')}.`, {}).optional(),
  solver: z.enum(SOLVER_NAMES).default('highs'),
  keep: z.string().min(1, 'Give a SQLite path or a postgres:// URL.').optional(),
  keepStrategy: z.enum(STRATEGIES).optional(),
  ...knowledgeFields,
})
  .check(oneKnowledge)
  .check(datesInOrder)
  .check(
    across(({ keep, keepStrategy }, fault) => {
      if (keepStrategy && keep === undefined) fault(['keepStrategy'], 'It needs a database to keep the run in.');
    }),
  );

/** It runs for minutes and may write another database, so it has a command and no route. */
export class BacktestQuery extends Query<Backtest> {
  constructor(
    readonly portfolio: string,
    readonly request: z.output<typeof backtestRequestSchema>,
    readonly policy: object | undefined,
    readonly onProgress: (progress: Progress) => void,
  ) {
    super();
  }
}

@QueryHandler(BacktestQuery)
export class BacktestHandler implements IQueryHandler<BacktestQuery> {
  constructor(
    private readonly history: History,
    private readonly store: EventStore,
  ) {}

  async execute({ portfolio, request, policy, onProgress }: BacktestQuery): Promise<Backtest> {
    const { from, to, strategies, keepStrategy: strategy = 'full' } = request;
    const { books, head } = await this.history.frozen(request);
    const source = { ledger: books.ledger, revisions: await revisionsIn(this.store, head.position) };
    const solver = await loadSolver(request.solver);
    const log = request.keep === undefined ? undefined : await KeptLog.open(request.keep);
    try {
      const keep = log && { strategy, onEvent: log.add };
      const run = backtest(source, { portfolio, from, to, policy, strategies, solver, engine: VERSION, keep });
      for (;;) {
        const { done, value } = run.next();
        if (done) return log ? { ...value, kept: { strategy, ...(await log.save()) } } : value;
        onProgress(value);
        await yieldToOthers();
      }
    } finally {
      await log?.close();
    }
  }
}
