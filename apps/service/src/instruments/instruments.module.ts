import { Module } from '@nestjs/common';
import { InstrumentHandler } from './instrument.query.js';
import { InstrumentsController } from './instruments.controller.js';

@Module({
  controllers: [InstrumentsController],
  providers: [InstrumentHandler],
})
export class InstrumentsModule {}
