import type { Command } from 'commander';
import { action } from '../action.js';
import type { ImportOptions } from '../import-files.js';
import { repeated } from '../options.js';

const TABLE_OPTIONS = {
  '--curve <name>': 'the name of the curve in the files, and the curve of a new portfolio',
  '--portfolio <id>': 'the portfolio of holdings, trades, liabilities and policies',
  '--date <date>': 'the date of a file that states none',
  '--currency <code>': "the currency of a file that states none, or the one to take from EIOPA's",
  '--kind <kind>': 'what the tables hold, such as holdings or trades, where headers fit both',
  '--sheet <name>': 'the sheet to read in a workbook',
  '--dates <order>': 'day-first or month-first',
  '--decimal <mark>': 'point or comma',
  '--rates <unit>': 'percent or decimal, for rates and coupons with no unit',
  '--encoding <name>': 'the code page of text that is not Unicode (windows-1252)',
  '--curve-kind <kind>': 'par or zero, for your own curve',
  '--compounding <how>': 'continuous, annual, semiannual, quarterly or monthly, for your own curve',
  '--cash <amount>': 'the cash of holdings that list none',
  '--block <name>': 'the name of a single block of liabilities',
  '--scale <unit>': 'units, thousands, millions or billions, for liabilities',
  '--outflows <sign>': 'positive or negative: the sign of what is paid out',
  '--timing <when>': 'start, mid or end: when in each period liabilities are paid',
  '--claims <how>': 'cumulative or incremental, for a triangle',
  '--tail <factor>': "the development beyond a triangle's last year (1)",
  '--table-year <year>': "use one calendar year's mortality at every age",
};

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('record CSV, XLSX, YAML, JSON or FIX files, all or nothing; or restore an export or an audit pack')
    .argument('<file...>', 'known by their content; - is standard input')
    .option('--dry-run', 'check everything and store nothing')
    .option('--as-new', "add an export's events as new ones, with new times and hashes")
    .addHelpText(
      'after',
      `
Importing a file again changes nothing.

Examples:
  ballast import opening.jsonl activity.jsonl
  ballast import daily-treasury-rates.csv holdings.xlsx liabilities.csv --portfolio life
  ballast import securityprice.csv --date 2023-07-17`,
    );
  for (const [flags, description] of Object.entries(TABLE_OPTIONS)) command.option(flags, description);
  command.option('--map <field=header>', 'the column that holds a field; may be repeated', repeated);
  command.action(
    action(async (context, files: string[]) => {
      const options = command.opts<ImportOptions>();
      const receipt = await (await import('../import-files.js')).importFiles(context, files, options);
      const account = 'files' in receipt ? `${(await import('../tables/files.js')).importText(receipt)}\n\n` : '';
      await context.show(receipt, () => account + context.tables.receiptText(receipt, options.dryRun ?? false));
    }),
  );
}
