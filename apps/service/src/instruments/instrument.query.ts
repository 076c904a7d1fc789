import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import { idField, record } from '#basics';
import { type InstrumentReport, instrumentReport } from '#risk';
import { History } from '../journal/history.js';
import { momentFields, oneKnowledge } from '../journal/moment.js';

export const instrumentRequestSchema = record({
  curve: idField.optional().describe('It may be left out where only one curve is published in the currency'),
  ...momentFields,
}).check(oneKnowledge);

export class InstrumentQuery extends Query<InstrumentReport> {
  constructor(
    readonly instrument: string,
    readonly request: z.output<typeof instrumentRequestSchema>,
  ) {
    super();
  }
}

@QueryHandler(InstrumentQuery)
export class InstrumentHandler implements IQueryHandler<InstrumentQuery> {
  constructor(private readonly history: History) {}

  execute({ instrument, request }: InstrumentQuery): Promise<InstrumentReport> {
    return this.history.read(request, ({ ledger }) =>
      instrumentReport(ledger, instrument, request.curve, request.asOf),
    );
  }
}
