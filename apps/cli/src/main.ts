import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { addAuditCommands } from './commands/audit.js';
import { addBacktestCommand } from './commands/backtest.js';
import { addDemoCommand } from './commands/demo.js';
import { addFileCommands } from './commands/files.js';
import { addImportCommand } from './commands/import.js';
import { addKeyCommands } from './commands/keys.js';
import { addMessageCommands } from './commands/messages.js';
import { addProposalCommands } from './commands/proposals.js';
import { addReportCommands } from './commands/reports.js';
import { addServeCommand } from './commands/serve.js';
import { addViewCommands } from './commands/views.js';
import { addSharedOptions } from './options.js';
import { EXIT } from './output.js';

const { version, description } = createRequire(import.meta.url)('#package') as { version: string; description: string };

const program = new Command('ballast')
  .description(`${description}.`)
  .version(version)
  .exitOverride()
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Run it with --help for its usage.')
  .addHelpText(
    'after',
    `
To start:
  ballast demo                     see it work on a generated insurer
  ballast demo --serve             and then watch it in the dashboard
  ballast import events.jsonl      then: ballast risk PORTFOLIO, ballast propose PORTFOLIO

Exit status: 0 done, 1 refused or a check failed, 2 wrong usage.`,
  );
addSharedOptions(program);
for (const add of [
  addServeCommand,
  addImportCommand,
  addFileCommands,
  addReportCommands,
  addViewCommands,
  addProposalCommands,
  addAuditCommands,
  addBacktestCommand,
  addMessageCommands,
  addKeyCommands,
  addDemoCommand,
]) {
  add(program);
}

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`ballast: cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? process.exitCode : EXIT.refused);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  else process.exitCode = (await import('./failure.js')).reportFailure(error);
}
