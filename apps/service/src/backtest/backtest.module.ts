import { Module } from '@nestjs/common';
import { BacktestHandler } from './backtest.query.js';

@Module({ providers: [BacktestHandler] })
export class BacktestModule {}
