import type { Command } from 'commander';
import { action } from '../action.js';
import type { Context } from '../context.js';
import { withMomentOptions } from '../options.js';
import { EXIT } from '../output.js';
import { reportCommand, viewAction } from './views.js';

async function reportOf<Name extends 'risk' | 'positions' | 'cashflows'>(
  context: Context,
  name: Name,
  portfolio: string,
) {
  const { PortfolioReportQuery, momentSchema } = context.service;
  const query = new PortfolioReportQuery(name, portfolio, context.options(momentSchema));
  return (await context.open()).queries.execute(query);
}

export function addReportCommands(program: Command): void {
  const report = (name: string, description: string) => reportCommand(program, name, description);

  withMomentOptions(program.command('portfolios').description('list the portfolios')).action(
    action(async (context) => {
      const query = new context.service.ListPortfoliosQuery(context.options(context.service.momentSchema));
      await context.show(await (await context.open()).queries.execute(query), context.tables.portfoliosText);
    }),
  );
  report('risk', "show a portfolio's gaps, key rates and breaches")
    .addHelpText('after', '\nExample:\n  ballast risk life --as-of 2023-09-29')
    .action(
      viewAction('risk', async (context, id) => {
        const risk = await reportOf(context, 'risk', id);
        if (!('unpriced' in risk)) return context.show(risk, context.tables.riskText);
        process.exitCode = EXIT.refused;
        return context.show(risk, context.tables.incompleteText);
      }),
    );
  report('positions', "show a portfolio's holdings and cash").action(
    viewAction('positions', async (context, id) =>
      context.show(await reportOf(context, 'positions', id), context.tables.positionsText),
    ),
  );
  report('cashflows', "show a portfolio's future asset and liability flows").action(
    viewAction('cashflows', async (context, id) =>
      context.show(await reportOf(context, 'cashflows', id), context.tables.cashflowsText),
    ),
  );
}
