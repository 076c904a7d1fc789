import { Module } from '@nestjs/common';
import { AuditController } from './audit.controller.js';
import { ReplayHandler } from './replay.query.js';
import { VerifyHandler } from './verify.query.js';

@Module({
  controllers: [AuditController],
  providers: [ReplayHandler, VerifyHandler],
})
export class AuditModule {}
