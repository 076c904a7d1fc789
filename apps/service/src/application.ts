import { NestFactory } from '@nestjs/core';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { ballastModule } from './ballast.module.js';
import type { Settings } from './settings.js';

export interface Application {
  commands: CommandBus;
  queries: QueryBus;
  close(): Promise<void>;
}

/** The service's commands and queries, with no server. */
export async function openApplication(settings: Settings): Promise<Application> {
  const app = await NestFactory.createApplicationContext(await ballastModule(settings), {
    logger: false,
    abortOnError: false,
  });
  return { commands: app.get(CommandBus), queries: app.get(QueryBus), close: () => app.close() };
}
