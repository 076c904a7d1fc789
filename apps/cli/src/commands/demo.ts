import type { Command } from 'commander';

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('stream a generated insurer through the service, in a temporary database')
    .action(async () => (await import('../demo/demo.js')).runDemo(program.opts<{ json?: boolean }>().json ?? false));
}
