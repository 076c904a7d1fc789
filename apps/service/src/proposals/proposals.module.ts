import { Module } from '@nestjs/common';
import { CompareHandler } from './compare.query.js';
import { DecideProposalHandler } from './decide-proposal.command.js';
import { FrontierHandler } from './frontier.query.js';
import { ListProposalsHandler } from './list-proposals.query.js';
import { OrdersHandler } from './orders.query.js';
import { ProposalReader } from './proposal-reader.js';
import { ProposalHandler } from './proposal.query.js';
import { ProposalsController } from './proposals.controller.js';
import { ProposeHandler } from './propose.command.js';
import { Solving } from './solving.js';

@Module({
  controllers: [ProposalsController],
  providers: [
    CompareHandler,
    DecideProposalHandler,
    FrontierHandler,
    ListProposalsHandler,
    OrdersHandler,
    ProposalReader,
    ProposalHandler,
    ProposeHandler,
    Solving,
  ],
  exports: [ProposalReader, Solving],
})
export class ProposalsModule {}
