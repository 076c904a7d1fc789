import { Module } from '@nestjs/common';
import { ProposalsModule } from '../proposals/proposals.module.js';
import { AutoProposer } from './auto-proposer.js';
import { RiskWatcher } from './risk-watcher.js';
import { Share } from './share.js';

@Module({
  imports: [ProposalsModule],
  providers: [AutoProposer, RiskWatcher, Share],
  exports: [AutoProposer, RiskWatcher, Share],
})
export class WatchingModule {}
