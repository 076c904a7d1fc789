import { Module } from '@nestjs/common';
import { Intake } from './intake.js';
import { ListMessagesHandler } from './list-messages.query.js';
import { MessageHandler } from './message.query.js';
import { MessagesController } from './messages.controller.js';
import { SettleMessageHandler } from './settle-message.command.js';
import { Sweeper } from './sweeper.js';

@Module({
  controllers: [MessagesController],
  providers: [Intake, ListMessagesHandler, MessageHandler, SettleMessageHandler, Sweeper],
  exports: [Intake, Sweeper],
})
export class InboxModule {}
