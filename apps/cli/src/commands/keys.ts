import { type Command, Option } from 'commander';
import { action } from '../action.js';
import { note } from '../output.js';

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('make, list and revoke API keys');
  keys
    .command('create')
    .description('make a key and print it, this once. From the first key on, every caller needs a credential')
    .argument('<name>', 'recorded as the actor of its events')
    .addOption(
      new Option('--role <role>', 'what it may do').choices(['reader', 'writer', 'approver']).makeOptionMandatory(),
    )
    .option('--portfolio <portfolio...>', 'limit it to these portfolios')
    .addHelpText('after', '\nExample:\n  ballast keys create oms --role writer --portfolio life pension')
    .action(
      action(async (context, name: string) => {
        const command = new context.service.CreateKeyCommand(
          context.options(context.service.keyRequestSchema, { name }),
          context.actor,
        );
        const made = await context.send(command, 'create');
        note('Keep this key now: only its hash is stored. Send it as "Authorization: Bearer <key>".');
        await context.show(made, ({ key }) => key);
      }),
    );
  keys
    .command('list')
    .description('list the keys, without their secrets')
    .action(
      action(async (context) => {
        await context.show(await context.ask(new context.service.ListKeysQuery()), context.tables.keysText);
      }),
    );
  keys
    .command('revoke')
    .description('end a key at once')
    .argument('<name>')
    .action(
      action(async (context, name: string) => {
        const key = await context.send(new context.service.RevokeKeyCommand(name));
        await context.show(key, () => context.tables.keysText({ keys: [key] }));
      }),
    );
}
