import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { Called } from '../access/access.guard.js';
import { Caller } from '../access/caller.js';
import { queryOf } from '../http/request.js';
import { Route } from '../http/route.js';
import {
  ListMessagesQuery,
  type MessageList,
  messageListRequestSchema,
  messageListSchema,
} from './list-messages.query.js';
import { messageSchema, type MessageView } from './message-view.js';
import { MessageQuery } from './message.query.js';
import { SettleMessageCommand } from './settle-message.command.js';

const one = { spansPortfolios: true, response: { Message: messageSchema } };

@Controller('v1/messages')
export class MessagesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Get()
  @Route('List the Kafka messages that wait or were rejected', {
    needs: 'reader',
    spansPortfolios: true,
    query: messageListRequestSchema,
    response: { MessageList: messageListSchema },
  })
  list(@Query() query: unknown): Promise<MessageList> {
    return this.queries.execute(new ListMessagesQuery(queryOf(messageListRequestSchema, query)));
  }

  @Get(':message')
  @Route('One such message, whole', { needs: 'reader', ...one })
  one(@Param('message') message: string): Promise<MessageView> {
    return this.queries.execute(new MessageQuery(message));
  }

  @Post(':message/retry')
  @HttpCode(200)
  @Route('Try a message again. Its state says what came of it', { needs: 'writer', ...one })
  retry(@Param('message') message: string, @Called() caller: Caller): Promise<MessageView> {
    return this.commands.execute(new SettleMessageCommand(message, 'retry', caller));
  }

  @Post(':message/dismiss')
  @HttpCode(200)
  @Route('Give a message up', { needs: 'writer', ...one })
  dismiss(@Param('message') message: string, @Called() caller: Caller): Promise<MessageView> {
    return this.commands.execute(new SettleMessageCommand(message, 'dismiss', caller));
  }
}
