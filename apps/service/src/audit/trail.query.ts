import { type IQueryHandler, Query, QueryHandler } from '@nestjs/cqrs';
import { compareText, decimalText } from '#basics';
import { type EventRow, EventStore, identityOf } from '#event-store';
import { type Day, dayText } from '#market';
import {
  Holdings,
  instrumentIn,
  type Ledger,
  type Portfolio,
  portfolioIn,
  proposalIn,
  publicationInForce,
  resolved,
} from '#portfolio';
import { checkedRows } from '../journal/checked-rows.js';
import { History } from '../journal/history.js';
import type { Knowledge } from '../journal/moment.js';
import { type Pace, pacedQueue } from '../journal/pace.js';
import { lifeOf, ProposalReader } from '../proposals/proposal-reader.js';
import { onsetOf } from './breach-onset.js';
import { fillsAgainst, type Trail, type TrailEvent } from './trail.js';

const MOST_DATA_LENGTH = 2 ** 18;
const OWN_ACTORS = 'ballast:';

function eventOf(
  { position, id, source, type, recordedAt, actor, hash, data }: EventRow,
  hasData: boolean,
): TrailEvent {
  const event = { position, id, source, type, recordedAt, actor, hash };
  return hasData && data.length <= MOST_DATA_LENGTH
    ? { ...event, data: JSON.parse(data) as TrailEvent['data'] }
    : event;
}

export class TrailQuery extends Query<Trail> {
  constructor(
    readonly proposal: string,
    readonly knowledge: Knowledge = {},
    readonly mostSeconds = Infinity,
  ) {
    super();
  }
}

@QueryHandler(TrailQuery)
export class TrailHandler implements IQueryHandler<TrailQuery> {
  private readonly inTurn = pacedQueue('trails', 16);

  constructor(
    private readonly history: History,
    private readonly reader: ProposalReader,
    private readonly store: EventStore,
  ) {}

  execute({ proposal, knowledge, mostSeconds }: TrailQuery): Promise<Trail> {
    return this.inTurn(mostSeconds, (pace) => this.trailOf(proposal, knowledge, pace));
  }

  private async trailOf(id: string, knowledge: Knowledge, pace: Pace): Promise<Trail> {
    const { life, trades, position } = await this.history.read(knowledge, ({ ledger }) => {
      const record = proposalIn(ledger, id);
      return { life: lifeOf(ledger, record), trades: [...record.fills.values()], position: ledger.position };
    });
    const proposal = await this.reader.readOne(life);
    const { books, head } = await this.history.frozen({ position: proposal.position });
    const portfolio = portfolioIn(books.ledger, proposal.portfolio);
    const isInBreach = proposal.before.breaches.length > 0;
    const onset = isInBreach ? await onsetOf(this.store, proposal.portfolio, head.position, pace) : undefined;

    const [made, began] = [await this.eventAt(life.position), onset ? await this.eventAt(onset.position, true) : null];
    const decisions: Trail['decisions'] = [];
    for (const [verdict, decision] of [['approved', life.approval] as const, ['rejected', life.rejection] as const]) {
      if (decision) decisions.push({ verdict, reason: decision.reason, event: await this.eventAt(decision.position) });
    }
    return {
      proposal,
      position,
      made,
      cause:
        made.actor.startsWith(OWN_ACTORS) && isInBreach
          ? { kind: 'breach', event: began }
          : { kind: 'request', event: made },
      breach: isInBreach ? { event: began, breaches: onset?.breaches ?? [] } : null,
      policy: portfolio.policy ? await this.eventAt(portfolio.policySetAt, true) : null,
      inputs: {
        ...head,
        curves: await this.curvesOf(books.ledger, portfolio),
        holdings: await this.holdingsOf(books.ledger, portfolio, proposal.before.assets.cash),
        liabilities: await this.liabilitiesOf(portfolio, head.position),
      },
      decisions,
      ...fillsAgainst(proposal, trades, life.filledBeforeApproval),
    };
  }

  private async eventAt(position: number, hasData = false): Promise<TrailEvent> {
    return eventOf((await checkedRows(this.store, [position])).get(position)!, hasData);
  }

  private async curvesOf(ledger: Ledger, { terms }: Portfolio): Promise<Trail['inputs']['curves']> {
    const today = publicationInForce(ledger, terms.curve)?.date;
    const curves = [];
    for (const role of ['curve', 'liabilityCurve', 'swapCurve'] as const) {
      const publication = publicationInForce(ledger, terms[role], today);
      if (!publication) continue;
      // A correction keeps the position of what it corrects, but the rates are its own.
      const latest = publication.events.at(-1)!;
      const { position } = (await this.store.reading((log) => log.withIdentities([latest]))).get(identityOf(latest))!;
      curves.push({
        role,
        curve: terms[role],
        date: dayText(publication.date),
        event: await this.eventAt(position, true),
      });
    }
    return curves;
  }

  private async holdingsOf(ledger: Ledger, portfolio: Portfolio, cash: number): Promise<Trail['inputs']['holdings']> {
    const { byInstrument, statement } = new Holdings(ledger, portfolio, Infinity);
    const today = publicationInForce(ledger, portfolio.terms.curve)?.date ?? -Infinity;
    // What has matured or been redeemed is in the cash.
    const isLive = (id: string) => resolved(instrumentIn(ledger, id)).lastDay > today;
    const positions = [...byInstrument]
      .filter(([id, { quantity }]) => !quantity.eq(0) && isLive(id))
      .sort(([a], [b]) => compareText(a, b))
      .map(([instrument, { quantity }]) => ({ instrument, quantity: decimalText(quantity) }));
    return { statement: statement ? await this.eventAt(statement.position) : null, cash, positions };
  }

  /** Each block's last schedule, and the earlier ones that still give its flows up to that one's date. */
  private async liabilitiesOf(
    { terms, blocks, statements }: Portfolio,
    through: number,
  ): Promise<Trail['inputs']['liabilities']> {
    const about = `"portfolio":${JSON.stringify(terms.portfolio)}`;
    const rows = await this.store.reading((log) =>
      log.holding(['liabilities.set', 'liabilities.modelled'], about, through),
    );
    const own = rows.flatMap(({ position, data }) => {
      const { portfolio, block } = JSON.parse(data) as { portfolio: string; block: string };
      return portfolio === terms.portfolio ? { position, block } : [];
    });
    const statedOn = statements.at(-1)?.date ?? -Infinity;
    const standing = [];
    for (const [block, schedules] of [...blocks].sort(([a], [b]) => compareText(a, b))) {
      const events = own.filter((event) => event.block === block);
      let replacedAfter: Day = Infinity;
      for (const [index, { date }] of [...schedules.entries()].reverse()) {
        if (date >= replacedAfter || replacedAfter <= statedOn) continue;
        standing.push({ block, date: dayText(date), event: await this.eventAt(events[index]!.position) });
        replacedAfter = date;
      }
    }
    return standing;
  }
}
