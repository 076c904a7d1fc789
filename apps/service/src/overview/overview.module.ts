import { Module } from '@nestjs/common';
import { CurvesHandler } from './curves.query.js';
import { HeadHandler } from './head.query.js';
import { OverviewController } from './overview.controller.js';
import { OverviewHandler } from './overview.query.js';
import { PolicyHandler } from './policy.query.js';

@Module({
  controllers: [OverviewController],
  providers: [CurvesHandler, HeadHandler, OverviewHandler, PolicyHandler],
})
export class OverviewModule {}
