import { Module } from '@nestjs/common';
import { InboxModule } from '../inbox/inbox.module.js';
import { ProposalsModule } from '../proposals/proposals.module.js';
import { UpdatesModule } from '../updates/updates.module.js';
import { WatchingModule } from '../watching/watching.module.js';
import { Background } from './background.js';
import { OperatingController } from './operating.controller.js';
import { Readiness } from './readiness.js';

@Module({
  imports: [InboxModule, ProposalsModule, UpdatesModule, WatchingModule],
  controllers: [OperatingController],
  providers: [Background, Readiness],
})
export class OperatingModule {}
