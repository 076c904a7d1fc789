import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import { record } from '#basics';
import { EventStore } from '#event-store';
import { type ViewName, type ViewReport, VIEWS, type Warning, type WhatIf } from '#risk';
import { History } from '../journal/history.js';
import { type Moment, momentFields, oneKnowledge } from '../journal/moment.js';
import { Feeds, withWarnings } from '../portfolios/feeds.js';
import { viewJobFor } from './job.js';
import { Viewer } from './viewer.js';

/** The moment to look at, and the view's own options. */
export function viewRequestSchema(view: ViewName): z.ZodObject<typeof momentFields> {
  return record({ ...VIEWS[view].options, ...momentFields }).check(oneKnowledge);
}

export class ViewQuery<Name extends ViewName = ViewName> extends Query<ViewReport<Name>> {
  constructor(
    readonly view: Name,
    readonly portfolio: string,
    readonly request: Moment,
    readonly whatIf?: WhatIf,
  ) {
    super();
  }
}

@QueryHandler(ViewQuery)
export class ViewHandler implements IQueryHandler<ViewQuery> {
  constructor(
    private readonly history: History,
    private readonly viewer: Viewer,
    private readonly store: EventStore,
  ) {}

  async execute({ view, portfolio, request, whatIf }: ViewQuery): Promise<ViewReport> {
    const { asOf, position, knownAt, ...options } = request;
    const feeds = await Feeds.of(this.store, [portfolio], request);
    let warnings: Warning[] = [];
    const report = await this.viewer.resultOf(() =>
      this.history.read({ position, knownAt }, ({ ledger }) => {
        warnings = feeds.warnings(ledger, portfolio, asOf);
        return viewJobFor(ledger, { view, portfolio, asOf, options, whatIf });
      }),
    );
    return withWarnings(report, warnings);
  }
}
