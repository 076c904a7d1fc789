import { Module } from '@nestjs/common';
import { EventsController } from './events.controller.js';
import { ListEventsHandler } from './list-events.query.js';
import { RestoreLogHandler } from './restore-log.command.js';
import { SearchEventsHandler } from './search-events.query.js';
import { SubmitEventsHandler } from './submit-events.command.js';

@Module({
  controllers: [EventsController],
  providers: [ListEventsHandler, RestoreLogHandler, SearchEventsHandler, SubmitEventsHandler],
})
export class EventsModule {}
