import 'reflect-metadata';
import { type DynamicModule, Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import { AccessModule } from './access/access.module.js';
import { AuditModule } from './audit/audit.module.js';
import { BacktestModule } from './backtest/backtest.module.js';
import { EventsModule } from './events/events.module.js';
import { FilesModule } from './files/files.module.js';
import { InboxModule } from './inbox/inbox.module.js';
import { InstrumentsModule } from './instruments/instruments.module.js';
import { JournalModule } from './journal/journal.module.js';
import { OperatingModule } from './operating/operating.module.js';
import { OverviewModule } from './overview/overview.module.js';
import { PortfoliosModule } from './portfolios/portfolios.module.js';
import { ProposalsModule } from './proposals/proposals.module.js';
import { UpdatesModule } from './updates/updates.module.js';
import { ViewsModule } from './views/views.module.js';
import { WatchingModule } from './watching/watching.module.js';
import type { Settings } from './settings.js';

@Module({
  imports: [
    CqrsModule.forRoot(),
    EventsModule,
    FilesModule,
    PortfoliosModule,
    OverviewModule,
    ViewsModule,
    ProposalsModule,
    InstrumentsModule,
    AuditModule,
    BacktestModule,
    UpdatesModule,
    InboxModule,
    WatchingModule,
    AccessModule,
    OperatingModule,
  ],
})
class BallastModule {}

/** The store is opened first, so that a bad database is a plain refusal and not a failure of injection. */
export async function ballastModule(settings: Settings): Promise<DynamicModule> {
  const store = await EventStore.open(settings.database, settings.ifMissing);
  return { module: BallastModule, imports: [JournalModule.on(store, settings)] };
}
