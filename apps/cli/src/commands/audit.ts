import type { Command } from 'commander';
import { action } from '../action.js';
import type { Context } from '../context.js';
import { withKnowledgeOptions } from '../options.js';
import { EXIT, print } from '../output.js';

async function exportLog(context: Context): Promise<void> {
  const { ListEventsQuery, MOST_PAGE_EVENTS } = context.service;
  const { queries } = await context.open();
  // The end is fixed at the start, so that the export of a busy log finishes, and never within a batch.
  const { position: end } = await queries.execute(new ListEventsQuery(0, 1));
  for (let after = 0; after < end;) {
    const { events } = await queries.execute(new ListEventsQuery(after, Math.min(MOST_PAGE_EVENTS, end - after)));
    await print(events.map((event) => JSON.stringify(event)).join('\n'));
    after += events.length;
  }
}

export function addAuditCommands(program: Command): void {
  const replay = program
    .command('replay')
    .description("show a portfolio's risk on each business date")
    .argument('<portfolio>')
    .option('--from <date>', 'the first date')
    .option('--to <date>', 'the last date');
  withKnowledgeOptions(replay).action(
    action(async (context, portfolio: string) => {
      const query = new context.service.ReplayQuery(portfolio, context.options(context.service.replayRequestSchema));
      await context.show(await (await context.open()).queries.execute(query), context.tables.replayText);
    }),
  );

  program
    .command('verify')
    .description('check the hash chain, and name the first position that was changed, removed or reordered')
    .option('--expect-head <hash>', 'a head hash noted earlier, which catches a log cut short or rewritten whole')
    .action(
      action(async (context) => {
        const query = new context.service.VerifyQuery(context.options(context.service.verifyRequestSchema).expectHead);
        const verification = await (await context.open()).queries.execute(query);
        if (!verification.ok) process.exitCode = EXIT.refused;
        await context.show(verification, context.tables.verificationText);
      }),
    );

  program
    .command('export')
    .description('write the whole log as JSON Lines, which import restores with the same hashes')
    .addHelpText(
      'after',
      '\nExample:\n  ballast export > log.jsonl\n  ballast import log.jsonl --db postgres://db.example/ballast',
    )
    .action(action(exportLog));
}
