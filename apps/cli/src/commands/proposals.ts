import { type Command, Option } from 'commander';
import type { Scope, SolverName } from '#optimizer';
import { action } from '../action.js';
import { solverOption } from '../options.js';

const DECISIONS = [
  ['approve', 'approved', 'approve a proposal, if its trades still meet the limits'],
  ['reject', 'rejected', 'reject a proposal, and cancel what is unfilled'],
] as const;

const scopeOption = () =>
  new Option('--scope <scope>', 'what may be traded').choices(['bonds', 'overlay', 'both']).default('both');

export function addProposalCommands(program: Command): void {
  const propose = program
    .command('propose')
    .description("find and record the cheapest trades that meet a portfolio's targets")
    .argument('<portfolio>')
    .addOption(solverOption())
    .addOption(scopeOption());
  propose.action(
    action(async (context, portfolio: string) => {
      const { solver, scope } = propose.opts<{ solver: SolverName; scope: Scope }>();
      const command = new context.service.ProposeCommand(portfolio, solver, context.actor, scope);
      await context.show(await context.send(command), context.tables.proposalText);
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
      await context.show(await context.ask(query), context.tables.comparisonText);
    }),
  );

  program
    .command('frontier')
    .description('show what each step of tightness in one target costs, and record nothing')
    .argument('<portfolio>')
    .option('--limit <limit>', 'the limit whose target is varied (default: durationGap)')
    .option('--name <name>', 'its key rate, scenario, issuer, sector or rating')
    .option('--targets <list>', "such as 0.4,0.2,0.1 (default: multiples of the policy's own)")
    .option('--position <n>', 'what was known once this event was recorded')
    .option('--known-at <time>', 'what was known at this time')
    .addOption(solverOption())
    .addOption(scopeOption())
    .action(
      action(async (context, portfolio: string) => {
        const query = new context.service.FrontierQuery(
          portfolio,
          context.options(context.service.frontierRequestSchema),
        );
        await context.show(await context.ask(query), context.tables.frontierText);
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
        await context.show(await context.ask(query), context.tables.proposalsText);
      }),
    );

  program
    .command('proposal')
    .description('show one proposal')
    .argument('<proposal>', 'its id, such as P-671')
    .action(
      action(async (context, id: string) => {
        const proposal = await context.ask(new context.service.ProposalQuery(id));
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
          await context.show(await context.send(command), context.tables.proposalText);
        }),
      );
  }
}
