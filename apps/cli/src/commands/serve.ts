import { once } from 'node:events';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { action } from '../action.js';
import { note } from '../output.js';

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('run the HTTP service, with its API described at /docs')
    .addOption(new Option('--host <host>', 'the address to listen on').env('BALLAST_HOST').default('127.0.0.1'))
    .addOption(
      new Option('--port <port>', '0 picks a free one').env('BALLAST_PORT').argParser(parsePort).default(3000),
    );
  command.action(
    action(async (context) => {
      const { host, port } = command.opts<{ host: string; port: number }>();
      const running = await context.service.serve(context.settings('create'), host, port);
      note(`Ballast is listening on ${running.url}`);
      await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
      await running.close();
    }),
  );
}
