import { getOrAdd } from '#basics';
import type { EventRow } from '#event-store';
import { emptyLedger, evolve } from '#portfolio';
import { KnownThen } from '#risk';
import { factOfRow } from '../../journal/fold.js';

const MOST_PORTFOLIOS = 25;
const MOST_ACTORS = 200;

export interface Tally {
  count: number;
  first: string;
  last: string;
}

/** What the report needs of the log, gathered in the pass that writes the events. */
export class LogSummary {
  readonly ledger = emptyLedger();
  readonly types = new Map<string, Tally>();
  readonly actors = new Map<string, Tally>();
  readonly histories = new Map<string, KnownThen>();
  /** By proposal. */
  readonly costs = new Map<string, { cost?: number; lowerBound?: number }>();

  /** Of the last event. */
  recordedAt = '';

  /** With no portfolios named, it follows the first that were opened. */
  constructor(private readonly named: readonly string[]) {}

  add(row: EventRow): void {
    const fact = factOfRow(row);
    this.recordedAt = row.recordedAt;
    for (const known of this.histories.values()) known.before(fact, row);
    const change = evolve(this.ledger, fact, row);
    for (const known of this.histories.values()) known.after(fact, row, change);

    const actor = this.actors.has(row.actor) || this.actors.size < MOST_ACTORS ? row.actor : '(others)';
    for (const [tallies, name] of [[this.types, row.type] as const, [this.actors, actor] as const]) {
      const tally = getOrAdd(tallies, name, () => ({ count: 0, first: row.recordedAt, last: '' }));
      tally.count++;
      tally.last = row.recordedAt;
    }
    if (fact.type === 'portfolio.opened') this.follow((fact.data as { portfolio: string }).portfolio);
    if (fact.type !== 'proposal.made') return;
    const { id, cost, lowerBound } = fact.data as { id: string; cost?: number; lowerBound?: number };
    this.costs.set(id, { cost, lowerBound });
  }

  private follow(portfolio: string): void {
    const isWanted = this.named.length > 0 ? this.named.includes(portfolio) : this.histories.size < MOST_PORTFOLIOS;
    const { terms } = this.ledger.portfolios.get(portfolio)!;
    if (isWanted) getOrAdd(this.histories, portfolio, () => new KnownThen(this.ledger, terms, () => true));
  }
}
