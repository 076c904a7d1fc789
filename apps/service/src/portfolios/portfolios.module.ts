import { Module } from '@nestjs/common';
import { ListPortfoliosHandler } from './list-portfolios.query.js';
import { PortfolioReportHandler } from './portfolio-report.query.js';
import { PortfoliosController } from './portfolios.controller.js';

@Module({
  controllers: [PortfoliosController],
  providers: [ListPortfoliosHandler, PortfolioReportHandler],
})
export class PortfoliosModule {}
