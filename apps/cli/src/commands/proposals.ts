import { type Command, Option } from 'commander';
import type { Scope, SolverName } from '#optimizer';
import { action } from '../action.js';

const DECISIONS = [
  ['approve', 'approved', 'approve a proposal, if its trades still meet the limits'],
  ['reject', 'rejected', 'reject a proposal, and cancel what is unfilled'],
] as const;

const solverOption = () =>
  new Option('--solver <solver>', 'the solver to use').choices(['highs', 'jslp']).default('highs');

export function addProposalCommands(program: Command): void {
  const propose = program
    .command('propose')
    .description("find and record the cheapest trades that meet a portfolio's targets")
    .argument('<portfolio>')
    .addOption(solverOption())
    .addOption(
      new Option('--scope <scope>', 'what may be traded').choices(['bonds', 'overlay', 'both']).default('both'),
    );
  propose.action(
    action(async (context, portfolio: string) => {
      const command = new context.service.ProposeCommand(
        portfolio,
        propose.opts<{ solver: SolverName }>().solver,
        context.actor,
        propose.opts<{ scope: Scope }>().scope,
      );
      await context.show(await (await context.open()).commands.execute(command), context.tables.proposalText);
    }),
  );

  const compare = program
    .command('compare')
    .description('set the cheapest trades with bonds only, overlay only and both side by side, and record nothing')
    .argument('<portfolio>')
    .addOption(solverOption());
  compare.action(
    action(async (context, portfolio: string) => {
      const query = new context.service.CompareQuery(portfolio, compare.opts<{ solver: SolverName }>().solver);
      await context.show(await (await context.open()).queries.execute(query), context.tables.comparisonText);
    }),
  );

  program
    .command('proposals')
    .description("list a portfolio's latest proposals")
    .argument('<portfolio>')
    .option('--status <status>', 'only those with this status, such as proposed')
    .option('--limit <n>', 'the most to list')
    .action(
      action(async (context, portfolio: string) => {
        const query = new context.service.ListProposalsQuery(
          portfolio,
          context.options(context.service.proposalListRequestSchema),
        );
        await context.show(await (await context.open()).queries.execute(query), context.tables.proposalsText);
      }),
    );

  program
    .command('proposal')
    .description('show one proposal')
    .argument('<proposal>', 'its id, such as P-671')
    .action(
      action(async (context, id: string) => {
        const proposal = await (await context.open()).queries.execute(new context.service.ProposalQuery(id));
        await context.show(proposal, context.tables.proposalText);
      }),
    );

  for (const [name, verdict, description] of DECISIONS) {
    program
      .command(name)
      .description(description)
      .argument('<proposal>', 'its id, such as P-671')
      .option('--reason <text>', 'why, for the record')
      .action(
        action(async (context, id: string) => {
          const { reason } = context.options(context.service.decisionRequestSchema);
          const command = new context.service.DecideProposalCommand(id, verdict, context.actor, reason);
          await context.show(await (await context.open()).commands.execute(command), context.tables.proposalText);
        }),
      );
  }
}
