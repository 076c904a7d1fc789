import { once } from 'node:events';
import { type Command, Option } from 'commander';
import { action } from '../action.js';
import { parsePort } from '../options.js';
import { EXIT } from '../output.js';

const LONGEST_STOP_MS = 25_000;

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('run the service: the dashboard, the HTTP API described at /docs, automatic proposals, and Kafka')
    .addOption(new Option('--host <host>', 'the address to listen on').env('BALLAST_HOST').default('127.0.0.1'))
    .addOption(new Option('--port <port>', '0 picks a free one').env('BALLAST_PORT').argParser(parsePort).default(3000))
    .addOption(new Option('--kafka <host:port,...>', 'consume and publish through these brokers').env('BALLAST_KAFKA'));
  command.action(
    action(async (context) => {
      const { host, port, kafka } = command.opts<{ host: string; port: number; kafka?: string }>();
      const running = await context.service.serve(context.settings('create', { BALLAST_KAFKA: kafka }), host, port);
      await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
      // Whatever is cut off here was never acknowledged, and comes again.
      setTimeout(() => process.exit(EXIT.refused), LONGEST_STOP_MS).unref();
      await running.close();
      // A Kafka client that was stopped while it joined its group can still hold timers.
      setTimeout(() => process.exit(EXIT.done), 0).unref();
    }),
  );
}
