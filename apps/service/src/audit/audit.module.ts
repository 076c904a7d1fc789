import { Module } from '@nestjs/common';
import { ProposalsModule } from '../proposals/proposals.module.js';
import { AuditSolving } from './audit-solving.js';
import { AuditController } from './audit.controller.js';
import { ModelHandler } from './model.query.js';
import { RestorePackHandler } from './pack/restore-pack.command.js';
import { WritePackHandler } from './pack/write-pack.query.js';
import { ReplayHandler } from './replay.query.js';
import { ReproduceHandler } from './reproduce.query.js';
import { SurplusChangeHandler } from './surplus-change.query.js';
import { TrailHandler } from './trail.query.js';
import { VerifyHandler } from './verify.query.js';

@Module({
  imports: [ProposalsModule],
  controllers: [AuditController],
  providers: [
    AuditSolving,
    ModelHandler,
    ReplayHandler,
    ReproduceHandler,
    RestorePackHandler,
    SurplusChangeHandler,
    TrailHandler,
    VerifyHandler,
    WritePackHandler,
  ],
})
export class AuditModule {}
