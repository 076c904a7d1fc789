import { Injectable } from '@nestjs/common';
import { Refusal } from '#basics';
import type { Tables } from '#event-store';
import { type Draft, jobFor, objectionsNow } from '#optimizer';
import { portfolioIn } from '#portfolio';
import { withWaitingMessages } from '../inbox/holds.js';
import { Appender } from '../journal/appender.js';
import type { Batch } from '../journal/batch.js';
import { Journal } from '../journal/journal.js';
import { restoredPosition } from '../journal/restored.js';
import { logger } from '../operating/logger.js';
import { Loop } from '../operating/loop.js';
import { recordDecision } from '../proposals/decide-proposal.command.js';
import { recordDraft } from '../proposals/propose.command.js';
import { Solving } from '../proposals/solving.js';
import { Settings } from '../settings.js';
import { currentRisk } from '../updates/current-risk.js';
import {
  AUTOMATIC,
  isInBreach,
  isStillWanted,
  isVouchedFor,
  latestProposal,
  mayApproveNow,
  nextStep,
  repeatsInfeasible,
  repeatsRejected,
} from './automatic-rules.js';
import { Share } from './share.js';

// A market that never goes quiet still gets its proposal, after this many quiet periods.
const MOST_QUIET_PERIODS = 15;

// A solve that led to nothing is not repeated until this many times its own length has passed.
const REST_AFTER_VAIN_SOLVE = 5;

/** Signs, from beside the log, that the book may lack trades that have been done. */
interface Doubts {
  hasWaiting: boolean;
  restoredAt: number;
}

/** Proposes for portfolios in breach, one at a time, once their events have paused. */
@Injectable()
export class AutoProposer {
  readonly loop = new Loop('proposer', { everyMs: 100, restShare: 0 }, (stopping) => this.work(stopping));
  private readonly due = new Map<string, { first: number; last: number }>();
  private readonly restingUntil = new Map<string, number>();
  private readonly lastCalmDates = new Map<string, string>();

  constructor(
    private readonly journal: Journal,
    private readonly appender: Appender,
    private readonly solving: Solving,
    private readonly share: Share,
    private readonly settings: Settings,
  ) {}

  noticeBreach(portfolio: string): void {
    const now = performance.now();
    this.due.set(portfolio, { first: this.due.get(portfolio)?.first ?? now, last: now });
  }

  noticeCalm(portfolio: string, date: string): void {
    this.due.delete(portfolio);
    this.lastCalmDates.set(portfolio, date);
  }

  private async work(stopping: AbortSignal): Promise<void> {
    const quietMs = 1_000 * this.settings.variables.BALLAST_QUIET_SECONDS;
    for (const [portfolio, { first, last }] of this.due) {
      const readyAt = Math.min(last + quietMs, first + MOST_QUIET_PERIODS * quietMs);
      if (stopping.aborted || performance.now() < Math.max(readyAt, this.restingUntil.get(portfolio) ?? 0)) continue;
      this.due.delete(portfolio);
      if (!this.share.owns(portfolio)) continue;
      const started = performance.now();
      const rest = () =>
        this.restingUntil.set(portfolio, started + REST_AFTER_VAIN_SOLVE * (performance.now() - started));
      try {
        if (!(await this.attendTo(portfolio))) rest();
      } catch (error) {
        rest();
        const isOutage = error instanceof Refusal && error.kind === 'unavailable' && error.code !== 'solver-timeout';
        if (isOutage) this.noticeBreach(portfolio);
        if (isOutage) throw error;
        logger.error({ part: 'proposer', portfolio, err: error }, 'No proposal could be made');
      }
    }
  }

  /** It says whether anything was recorded. */
  private async attendTo(portfolio: string): Promise<boolean> {
    const step = await this.journal.read((books) => {
      const risk = currentRisk(books, portfolio, new Date().toISOString());
      return 'report' in risk && risk.report.breaches.length > 0 ? nextStep(books.ledger, portfolio) : 'nothing';
    });
    if (step === 'nothing') return false;
    if (step === 'approve')
      return this.appendKnowing(portfolio, (batch, doubts) => this.approve(batch, portfolio, doubts));

    try {
      const draft = await this.solving.solve('highs', () =>
        this.journal.read(({ ledger }) => {
          if (nextStep(ledger, portfolio) === 'solve') return jobFor(ledger, portfolio, 'highs');
          throw new Refusal('conflict', 'proposal-outdated', 'Another was made while this one waited for its turn.');
        }),
      );
      const id = await this.appendKnowing(portfolio, (batch, doubts) => this.record(batch, draft, doubts));
      if (id) logger.info({ part: 'proposer', portfolio, proposal: id, status: draft.status }, 'Proposed');
      return id !== undefined;
    } catch (error) {
      if (!(error instanceof Refusal) || error.code !== 'proposal-outdated') throw error;
      logger.info({ part: 'proposer', portfolio }, `A proposal was dropped. ${error.message}`);
      return false;
    }
  }

  private async appendKnowing<T>(portfolio: string, decide: (batch: Batch, doubts: Doubts) => T): Promise<T> {
    const doubts = { hasWaiting: false, restoredAt: 0 };
    const prepare = async (tables: Tables) => {
      doubts.hasWaiting = (await withWaitingMessages(tables.inbox, [portfolio])).size > 0;
      doubts.restoredAt = await restoredPosition(tables);
      return [];
    };
    return this.appender.append({ identities: [], prepare, decide: (batch) => decide(batch, doubts) });
  }

  private record(batch: Batch, draft: Draft, doubts: Doubts): string | undefined {
    const { ledger } = batch;
    if (draft.status === 'unneeded' || draft.before.breaches.length === 0 || !isStillWanted(ledger, draft))
      return undefined;
    if (repeatsInfeasible(ledger, draft, this.lastCalmDates.get(draft.portfolio))) return undefined;
    if (repeatsRejected(ledger, draft)) return undefined;
    const proposal = recordDraft(batch, draft, AUTOMATIC);
    if (draft.status !== 'proposed') return proposal.id;
    // The events that overtook the solve have already called for another.
    const [objection] = objectionsNow(ledger, proposal);
    if (objection) throw new Refusal('conflict', 'proposal-outdated', `It was overtaken: ${objection}.`);
    this.approve(batch, draft.portfolio, doubts);
    return proposal.id;
  }

  private approve(batch: Batch, portfolio: string, { hasWaiting, restoredAt }: Doubts): boolean {
    const { ledger, now } = batch;
    if (!mayApproveNow(ledger, portfolio, now) || nextStep(ledger, portfolio) !== 'approve') return false;
    // A dismissal records no event, so nothing else would bring the portfolio back here.
    if (hasWaiting) this.noticeBreach(portfolio);
    if (hasWaiting || !isVouchedFor(ledger, portfolio, restoredAt) || !isInBreach(ledger, portfolio)) return false;
    const { id } = latestProposal(ledger, portfolioIn(ledger, portfolio))!;
    recordDecision(batch, id, 'approved', AUTOMATIC, 'The policy has autoApprove.');
    return true;
  }
}
