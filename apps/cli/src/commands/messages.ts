import type { Command } from 'commander';
import { action } from '../action.js';
import { EXIT } from '../output.js';

const ACTIONS = { retry: 'try a message again', dismiss: 'give a message up' };

export function addMessageCommands(program: Command): void {
  const messages = program.command('messages').description('see to the Kafka messages that wait or were rejected');
  messages
    .command('list', { isDefault: true })
    .description('list them, in order of arrival')
    .option('--state <state>', 'waiting, rejected or dismissed; by default the first two')
    .option('--after <sequence>', 'start after this one')
    .option('--limit <n>', 'the most to list')
    .action(
      action(async (context) => {
        const query = new context.service.ListMessagesQuery(context.options(context.service.messageListRequestSchema));
        await context.show(await context.ask(query), context.tables.messagesText);
      }),
    );
  messages
    .command('show')
    .description('show one, with its original content')
    .argument('<message>', 'its id')
    .action(
      action(async (context, id: string) => {
        await context.show(await context.ask(new context.service.MessageQuery(id)), context.tables.messageText);
      }),
    );
  for (const name of ['retry', 'dismiss'] as const) {
    messages
      .command(name)
      .description(ACTIONS[name])
      .argument('<message>', 'its id')
      .action(
        action(async (context, id: string) => {
          const command = new context.service.SettleMessageCommand(id, name, context.caller);
          const message = await context.send(command);
          if (message.state === 'rejected') process.exitCode = EXIT.refused;
          await context.show(message, context.tables.messageText);
        }),
      );
  }
}
