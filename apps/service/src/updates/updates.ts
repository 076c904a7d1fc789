import { Injectable } from '@nestjs/common';
import type { Checkpoint, Head } from '#event-store';
import type { Proposal } from '#optimizer';
import { type Ledger, OWN_SOURCE, type PortfolioTerms, portfolioIn, proposalIn, proposalStatus } from '#portfolio';
import { type Books, staleCurveWarnings } from '#risk';
import { type FoldedHead, Journal } from '../journal/journal.js';
import { type Order, ordersOf } from '../proposals/orders.js';
import { type Life, lifeOf, ProposalReader } from '../proposals/proposal-reader.js';
import { currentRisk } from './current-risk.js';

const PROPOSALS_A_READ = 50;

/** A CloudEvent that Ballast sends out. */
export interface OutEvent {
  specversion: '1.0';
  /** The same whenever it is sent again. */
  id: string;
  source: string;
  type: string;
  subject: string;
  /** The position at which it came true. */
  position: number;
  /** The log's head when it was sent. */
  headposition: number;
  headhash: string;
  data: object;
}

export interface Update {
  stream: 'risk' | 'proposal' | 'order';
  event: OutEvent;
}

/** Some of a portfolio's updates. The last part has the checkpoint that its reader reaches once all are delivered. */
export interface News {
  portfolio: string;
  updates: Update[];
  checkpoint?: Checkpoint;
  /** Whether a curve has gone stale since the log's last event. */
  hasAged?: boolean;
}

type Send = (stream: Update['stream'], type: string, id: string, position: number, data: object) => Update;

function senderFor(subject: string, head: Head): Send {
  return (stream, type, id, position, data) => ({
    stream,
    event: {
      specversion: '1.0',
      id,
      source: OWN_SOURCE,
      type,
      subject,
      position,
      headposition: head.position,
      headhash: head.hash,
      data,
    },
  });
}

function orderUpdates(proposal: Proposal, orders: Order[], after: number | undefined, send: Send): Update[] {
  const { approval, rejection } = proposal;
  if (!approval) return [];
  const open = orders.filter(({ unfilled }) => unfilled !== '0');
  // A cancel goes out even if its order may not have: a crash can lose the checkpoint of an order that was sent.
  if (rejection) {
    const due = rejection.position > (after ?? Infinity) ? open : [];
    return due.map((order) =>
      send('order', 'order.cancelled', `${order.orderId}-cancelled`, rejection.position, order),
    );
  }
  const due = after === undefined ? open : approval.position > after ? orders : [];
  return due.map((order) => send('order', 'order.placed', order.orderId, approval.position, order));
}

function hasLostCurve({ curves }: Ledger, terms: PortfolioTerms, after: number): boolean {
  return [terms.curve, terms.liabilityCurve, terms.swapCurve].some((name) => {
    const { publications, changedAt } = curves.get(name)!;
    return publications.length === 0 && changedAt > after;
  });
}

/** What has changed for each portfolio since a checkpoint. It is read from the state, so a burst of events is one update. */
@Injectable()
export class Updates {
  constructor(
    private readonly journal: Journal,
    private readonly reader: ProposalReader,
  ) {}

  /** With no checkpoint, a reader gets the present: the risk, the latest proposal, and orders that are still open. */
  async *since(
    isWanted: (portfolio: string) => boolean,
    checkpointOf: (portfolio: string) => Checkpoint | undefined,
  ): AsyncGenerator<News> {
    const changes = this.journal.eachPortfolio(isWanted, (books, portfolio, head) =>
      this.changesIn(books, portfolio, head, checkpointOf(portfolio)),
    );
    for await (const { portfolio, from, checkpoint, send, risk, lives, hasAged } of changes) {
      for (let start = 0; start < lives.length; start += PROPOSALS_A_READ) {
        const some = lives.slice(start, start + PROPOSALS_A_READ);
        const updates = (await this.reader.read(some)).flatMap((proposal, index) => {
          const { changedAt, filledBeforeApproval } = some[index]!;
          const news = send(
            'proposal',
            `proposal.${proposal.status}`,
            `${proposal.id}-${changedAt}`,
            changedAt,
            proposal,
          );
          return [news, ...orderUpdates(proposal, ordersOf(proposal, filledBeforeApproval), from?.position, send)];
        });
        yield { portfolio, updates };
      }
      yield { portfolio, updates: risk, checkpoint, hasAged };
    }
  }

  private changesIn(books: Books, portfolio: string, head: FoldedHead, from: Checkpoint | undefined) {
    const { ledger } = books;
    const send = senderFor(portfolio, head);
    const { terms, proposals, proposalsChangedAt } = portfolioIn(ledger, portfolio);
    const lives: Life[] = (from && proposalsChangedAt <= from.position ? [] : proposals)
      .map((id) => proposalIn(ledger, id))
      .filter((each) =>
        from
          ? each.changedAt > from.position
          : each.id === proposals.at(-1) || proposalStatus(ledger, each) === 'approved',
      )
      .map((each) => lifeOf(ledger, each));

    const current = currentRisk(books, portfolio, new Date().toISOString());
    const id = `risk-${head.position}${current.isStale ? '-stale' : ''}-${portfolio}`;
    const risk: Update[] = [];
    const isNew = current.digest !== from?.digest;
    // A portfolio that waits for its first curve is no news.
    const hadRisk = from !== undefined && (from.digest !== '' || hasLostCurve(ledger, terms, from.position));
    if (isNew && 'report' in current) {
      risk.push(send('risk', 'risk.updated', id, head.position, current.report));
    } else if (isNew && 'refusal' in current && (current.refusal.code !== 'no-curve' || hadRisk)) {
      const { code, message: detail } = current.refusal;
      risk.push(
        send('risk', 'risk.unavailable', id, head.position, { portfolio, position: head.position, code, detail }),
      );
    }
    const checkpoint = { position: head.position, digest: risk.length > 0 ? current.digest : (from?.digest ?? '') };
    const wasStale = head.recordedAt !== undefined && staleCurveWarnings(ledger, portfolio, head.recordedAt).length > 0;
    return { portfolio, from, checkpoint, send, risk, lives, hasAged: current.isStale && !wasStale };
  }
}
