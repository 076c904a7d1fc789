import { type Command, Option } from 'commander';
import { action } from '../action.js';
import { solverOption, withKnowledgeOptions } from '../options.js';

export function addBacktestCommand(program: Command): void {
  const strategies = ['none', 'duration', 'convexity', 'full'];
  const command = program
    .command('backtest')
    .description("run a policy over the log's curves, on a copy, and compare it with simpler hedges and with none")
    .argument('<portfolio>')
    .requiredOption('--from <date>', 'the first date (required); the book starts as it was then')
    .requiredOption('--to <date>', 'the last date (required)')
    .option('--policy <file>', "a policy in YAML or JSON, to try in place of the portfolio's own")
    .option('--strategies <list>', `some of ${strategies.join(',')} (default: all)`)
    .addOption(solverOption())
    .option('--chart <file>', 'also write the chart, as FILE.svg, or with the table as FILE.html')
    .option('--keep <database>', "store one strategy's run as a log, in a new or empty database")
    .addOption(new Option('--keep-strategy <strategy>', 'which one (default: full)').choices(strategies))
    .addHelpText(
      'after',
      '\nExample:\n  ballast backtest life --from 2023-07-17 --to 2025-12-19 --chart life.html --keep run.db\n' +
        '  ballast verify --proposals --db run.db',
    );
  withKnowledgeOptions(command).action(
    action(async (context, portfolio: string) => {
      await (await import('../backtest/run.js')).runBacktest(context, portfolio, command.opts());
    }),
  );
}
