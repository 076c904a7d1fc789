import { type Command, Option } from 'commander';
import { action } from '../action.js';
import type { Context } from '../context.js';
import { repeated, withKnowledgeOptions } from '../options.js';
import { print } from '../output.js';

async function exportLog(context: Context): Promise<void> {
  const { ListEventsQuery, MOST_PAGE_EVENTS } = context.service;
  // The end is fixed at the start, so that the export of a busy log finishes, and never within a batch.
  const { position: end } = await context.ask(new ListEventsQuery(0, 1));
  for (let after = 0; after < end;) {
    const { events } = await context.ask(new ListEventsQuery(after, Math.min(MOST_PAGE_EVENTS, end - after)));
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
    .option('--to <date>', 'the last date')
    .addOption(
      new Option('--known <when>', 'with all that is known now, or as each date was known then').choices([
        'now',
        'then',
      ]),
    );
  withKnowledgeOptions(replay).action(
    action(async (context, portfolio: string) => {
      const query = new context.service.ReplayQuery(portfolio, context.options(context.service.replayRequestSchema));
      await context.show(await context.ask(query), context.tables.replayText);
    }),
  );

  program
    .command('explain')
    .description("split the change in a portfolio's surplus by cause; by default, since the previous close")
    .argument('<portfolio>')
    .option('--from-position <n>', 'start from what was known at this position in the log')
    .option('--to-position <n>', 'end at this position')
    .option('--from-time <time>', 'start from what was known at this time, such as 2024-06-28T16:30:00Z')
    .option('--to-time <time>', 'end at this time')
    .action(
      action(async (context, portfolio: string) => {
        const { SurplusChangeQuery, surplusChangeRequestSchema } = context.service;
        const query = new SurplusChangeQuery(portfolio, context.options(surplusChangeRequestSchema));
        await context.show(await context.ask(query), context.tables.surplusChangeText);
      }),
    );

  const trail = program
    .command('trail')
    .description("show a proposal's cause, policy, inputs, decisions and fills")
    .argument('<proposal>');
  withKnowledgeOptions(trail).action(
    action(async (context, proposal: string) => {
      const query = new context.service.TrailQuery(proposal, context.options(context.service.knowledgeSchema));
      await context.show(await context.ask(query), context.tables.trailText);
    }),
  );

  program
    .command('model')
    .description("write a proposal's model as a CPLEX LP file, for another solver")
    .argument('<proposal>')
    .addOption(
      new Option('--lots <lots>', 'with fractional lots, the optimum is the lower bound').choices([
        'whole',
        'fractional',
      ]),
    )
    .addHelpText(
      'after',
      '\nExample:\n  ballast model P-10 > model.lp\n  glpsol --lp model.lp --mipgap 0.001 --output solution.txt',
    )
    .action(
      action(async (context, proposal: string) => {
        const query = new context.service.ModelQuery(proposal, context.options(context.service.modelRequestSchema));
        const model = await context.ask(query);
        await context.show({ model }, () => model.trimEnd());
      }),
    );

  const verify = program
    .command('verify')
    .description('check the hash chain, and name the first position that was changed, removed or reordered')
    .argument('[pack]', 'an audit pack, to check in place of the database')
    .option('--expect-head <hash>', 'a head hash noted earlier, which catches a log cut short or rewritten whole')
    .option('--proposals', 'also solve every proposal again, and report any difference');
  verify.action(
    action(async (context, pack: string | undefined) => {
      await (await import('../verify.js')).verify(context, pack, verify.opts().proposals === true);
    }),
  );

  const auditPack = program
    .command('audit-pack')
    .description(
      'write the events, a manifest and a printable report to a folder, which verify checks and import restores',
    )
    .argument('[folder]', 'a new or empty one', 'audit-pack')
    .option('--portfolio <id>', 'report on this portfolio only; may be repeated', repeated);
  auditPack.action(
    action(async (context, folder: string) => {
      const { portfolio } = auditPack.opts<{ portfolio?: string[] }>();
      await (await import('../packs.js')).writePack(context, folder, portfolio);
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
