import { Module } from '@nestjs/common';
import { AccessModule } from '../access/access.module.js';
import { ProposalsModule } from '../proposals/proposals.module.js';
import { StreamController } from './stream.controller.js';
import { Updates } from './updates.js';

@Module({
  imports: [AccessModule, ProposalsModule],
  controllers: [StreamController],
  providers: [Updates],
  exports: [Updates],
})
export class UpdatesModule {}
