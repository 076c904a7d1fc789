import 'reflect-metadata';
import { type DynamicModule, Module } from '@nestjs/common';
import { CqrsModule } from '@nestjs/cqrs';
import { EventStore } from '#event-store';
import { AuditController } from './audit/audit.controller.js';
import { ReplayHandler } from './audit/replay.query.js';
import { VerifyHandler } from './audit/verify.query.js';
import { EventsController } from './events/events.controller.js';
import { ListEventsHandler } from './events/list-events.query.js';
import { RestoreLogHandler } from './events/restore-log.command.js';
import { SubmitEventsHandler } from './events/submit-events.command.js';
import { InstrumentHandler } from './instruments/instrument.query.js';
import { InstrumentsController } from './instruments/instruments.controller.js';
import { JournalModule } from './journal/journal.module.js';
import { HealthController } from './health/health.controller.js';
import { ListPortfoliosHandler } from './portfolios/list-portfolios.query.js';
import { PortfolioReportHandler } from './portfolios/portfolio-report.query.js';
import { PortfoliosController } from './portfolios/portfolios.controller.js';
import { ProposalsModule } from './proposals/proposals.module.js';
import type { Settings } from './settings.js';

@Module({
  imports: [CqrsModule.forRoot(), ProposalsModule],
  controllers: [EventsController, PortfoliosController, InstrumentsController, AuditController, HealthController],
  providers: [
    ...[SubmitEventsHandler, RestoreLogHandler, ListEventsHandler],
    ...[PortfolioReportHandler, ListPortfoliosHandler, InstrumentHandler],
    ...[ReplayHandler, VerifyHandler],
  ],
})
class BallastModule {}

/** The store is opened first, so that a bad database is a plain refusal and not a failure of injection. */
export async function ballastModule(settings: Settings): Promise<DynamicModule> {
  const store = await EventStore.open(settings.database, settings.ifMissing);
  return { module: BallastModule, imports: [JournalModule.on(store, settings)] };
}
