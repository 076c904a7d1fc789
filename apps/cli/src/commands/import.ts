import type { Command } from 'commander';
import { action } from '../action.js';
import type { ImportOptions } from '../import-files.js';

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .description('record JSON Lines, JSON or FIX drop-copy files, all or nothing; or restore an export')
    .argument('<file...>', 'read in the order given; - is standard input')
    .option('--dry-run', 'check everything and store nothing')
    .option('--as-new', "add an export's events as new ones, with new times and hashes")
    .addHelpText(
      'after',
      '\nImporting a file again changes nothing.\n\nExample:\n  ballast import opening.jsonl activity.jsonl',
    );
  command.action(
    action(async (context, files: string[]) => {
      const options = command.opts<ImportOptions>();
      const receipt = await (await import('../import-files.js')).importFiles(context, files, options);
      await context.show(receipt, () => context.tables.receiptText(receipt, options.dryRun ?? false));
    }),
  );
}
