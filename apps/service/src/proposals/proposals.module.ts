import { Module, type OnModuleDestroy } from '@nestjs/common';
import { Optimizer } from '#optimizer';
import { Settings } from '../settings.js';
import { DecideProposalHandler } from './decide-proposal.command.js';
import { ListProposalsHandler } from './list-proposals.query.js';
import { ProposalReader } from './proposal-reader.js';
import { ProposalHandler } from './proposal.query.js';
import { ProposalsController } from './proposals.controller.js';
import { ProposeHandler } from './propose.command.js';

@Module({
  controllers: [ProposalsController],
  providers: [
    { provide: Optimizer, inject: [Settings], useFactory: ({ solveLimitMs }: Settings) => new Optimizer(solveLimitMs) },
    ProposalReader,
    ProposeHandler,
    DecideProposalHandler,
    ProposalHandler,
    ListProposalsHandler,
  ],
})
export class ProposalsModule implements OnModuleDestroy {
  constructor(private readonly optimizer: Optimizer) {}

  onModuleDestroy(): Promise<void> {
    return this.optimizer.close();
  }
}
