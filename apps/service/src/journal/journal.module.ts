import { type DynamicModule, Module, type OnApplicationShutdown } from '@nestjs/common';
import { EventStore } from '#event-store';
import { Metrics } from '../operating/metrics.js';
import { Settings } from '../settings.js';
import { Appender } from './appender.js';
import { Bursts } from './bursts.js';
import { History } from './history.js';
import { Journal } from './journal.js';
import { Snapshotter } from './snapshotter.js';

@Module({})
export class JournalModule implements OnApplicationShutdown {
  constructor(
    private readonly store: EventStore,
    private readonly appender: Appender,
    private readonly snapshotter: Snapshotter,
  ) {}

  static on(store: EventStore, settings: Settings): DynamicModule {
    return {
      module: JournalModule,
      global: true,
      providers: [
        { provide: Settings, useValue: settings },
        { provide: EventStore, useValue: store },
        ...[Journal, Appender, Bursts, History, Snapshotter, Metrics],
      ],
      exports: [Settings, EventStore, Journal, Appender, Bursts, History, Metrics],
    };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.appender.idle();
    await this.snapshotter.finish();
    await this.store.close();
  }
}
