import { type Command, Option } from 'commander';
import { parsePort } from '../options.js';

export function addDemoCommand(program: Command): void {
  const port = new Option('--port <port>', 'where to serve. By default 3000, or a free port if that is taken');
  const command = program
    .command('demo')
    .description('stream a generated insurer through the service, in a temporary database')
    .option('--serve', 'then keep the dashboard running on a moving book, until Ctrl-C')
    .addOption(port.argParser(parsePort).implies({ serve: true }));
  command.action(async () => (await import('../demo/demo.js')).runDemo(command.optsWithGlobals()));
}
