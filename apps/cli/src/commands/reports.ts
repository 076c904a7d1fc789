import type { Command } from 'commander';
import { action } from '../action.js';
import type { Context } from '../context.js';
import { withMomentOptions } from '../options.js';
import { EXIT } from '../output.js';
import { type FileOutput, withFileOutput, writeTable } from '../write-file.js';
import { reportCommand, viewAction } from './views.js';

const FILE_OUTPUT = ['format', 'output'];

function reportOf<Name extends 'risk' | 'positions' | 'cashflows'>(context: Context, name: Name, portfolio: string) {
  const { PortfolioReportQuery, momentSchema } = context.service;
  const query = new PortfolioReportQuery(name, portfolio, context.options(momentSchema, {}, FILE_OUTPUT));
  return context.ask(query);
}

/** A report that can also be written as a spreadsheet. */
function tabular(command: Command, name: 'risk' | 'positions' | 'cashflows'): void {
  withFileOutput(command, 'whatIf').action(
    viewAction(name, async (context, id) => {
      const [report, file] = [await reportOf(context, name, id), command.opts<FileOutput>()];
      if (file.format ?? file.output) return writeTable(context, context.service.reportTable(report), file);
      if ('unpriced' in report) {
        process.exitCode = EXIT.refused;
        return context.show(report, context.tables.incompleteText);
      }
      return context.show(report, context.tables[`${name}Text`] as (shown: typeof report) => string);
    }),
  );
}

export function addReportCommands(program: Command): void {
  const report = (name: string, description: string) => reportCommand(program, name, description);

  withMomentOptions(program.command('portfolios').description('list the portfolios')).action(
    action(async (context) => {
      const query = new context.service.ListPortfoliosQuery(context.options(context.service.momentSchema));
      await context.show(await context.ask(query), context.tables.portfoliosText);
    }),
  );
  const risk = report('risk', "show a portfolio's gaps, key rates and breaches");
  tabular(risk.addHelpText('after', '\nExample:\n  ballast risk life --as-of 2023-09-29'), 'risk');
  tabular(report('positions', "show a portfolio's holdings and cash"), 'positions');
  tabular(report('cashflows', "show a portfolio's future asset and liability flows"), 'cashflows');
}
