import type { Command } from 'commander';
import { action } from '../action.js';
import { type FileOutput, withFileOutput, writeBytes, writeTable } from '../write-file.js';

export function addFileCommands(program: Command): void {
  program
    .command('template')
    .description('write a starting file to fill in and import: CSV, or YAML for a policy')
    .argument(
      '<kind>',
      'curve, holdings, trades, prices, bonds, liabilities, triangle, mortality, annuitants or policy',
    )
    .option('--output <file>', 'write it to this new file, not to standard output')
    .addHelpText('after', '\nExample:\n  ballast template holdings > holdings.csv')
    .action(async (given: string, { output }: FileOutput) => {
      const [{ FILE_KINDS, templateOf }, { UsageError }] = await Promise.all([
        import('#formats'),
        import('../failure.js'),
      ]);
      const kind = FILE_KINDS.find((known) => known === given);
      if (!kind) throw new UsageError(`There is no such template. The kinds are ${FILE_KINDS.join(', ')}.`);
      await writeBytes(templateOf(kind), output, 'wx');
    });

  const orders = withFileOutput(program.command('orders'))
    .description("write a proposal's orders as CSV or XLSX")
    .argument('<proposal>', 'its id, such as P-671');
  orders.action(
    action(async (context, id: string) => {
      const found = await context.ask(new context.service.OrdersQuery(id));
      await writeTable(context, context.service.ordersTable(found), orders.opts<FileOutput>());
    }),
  );
}
