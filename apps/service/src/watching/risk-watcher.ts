import { Injectable } from '@nestjs/common';
import { portfolioIn, universeChangedAt } from '#portfolio';
import { Bursts } from '../journal/bursts.js';
import { Journal } from '../journal/journal.js';
import { logger } from '../operating/logger.js';
import { Loop } from '../operating/loop.js';
import { Metrics } from '../operating/metrics.js';
import { currentRisk } from '../updates/current-risk.js';
import { AutoProposer } from './auto-proposer.js';
import { Share } from './share.js';

const LONGEST_DELAY_MS = 2_000;

/** Keeps the risk of this instance's portfolios up to date, measures it, and hands breaches to the proposer. */
@Injectable()
export class RiskWatcher {
  readonly loop = new Loop('risk', { everyMs: 1_000, restShare: 1 }, (stopping) => this.look(stopping));
  private seen = new Map<string, { digest: string; state: string; position: number }>();

  constructor(
    private readonly journal: Journal,
    private readonly bursts: Bursts,
    private readonly share: Share,
    private readonly proposer: AutoProposer,
    private readonly metrics: Metrics,
  ) {}

  private async look(stopping: AbortSignal): Promise<void> {
    await this.bursts.waitForLull(LONGEST_DELAY_MS, stopping);
    const { breaches, stale, unvalued, eventToRisk } = this.metrics;
    const seen: typeof this.seen = new Map();
    const looks = this.journal.eachPortfolio(
      (portfolio) => this.share.owns(portfolio),
      (books, portfolio, head) => {
        const record = portfolioIn(books.ledger, portfolio);
        const { policy, policySetAt, proposalsChangedAt } = record;
        // A bond that is not held moves no risk, but it can spoil the open proposal.
        const offeredAt = policy?.auto ? universeChangedAt(books.ledger, record) : 0;
        const risk = currentRisk(books, portfolio, new Date().toISOString());
        return {
          portfolio,
          risk,
          head,
          isAuto: policy?.auto,
          state: `${risk.digest} ${policySetAt} ${proposalsChangedAt} ${offeredAt}`,
        };
      },
    );
    for await (const { portfolio, risk, head, isAuto, state } of looks) {
      const before = this.seen.get(portfolio);
      seen.set(portfolio, { digest: risk.digest, state, position: head.position });
      if (before?.state === state) continue;
      const count = 'report' in risk ? risk.report.breaches.length : 0;
      breaches.set({ portfolio }, count);
      stale.set({ portfolio }, Number(risk.isStale));
      unvalued.set({ portfolio }, Number('refusal' in risk));
      if (before && before.digest !== risk.digest && before.position < head.position && head.recordedAt) {
        eventToRisk.observe(Math.max(0, Date.now() - Date.parse(head.recordedAt)) / 1_000);
      }
      if ('refusal' in risk && risk.refusal.code !== 'no-curve')
        logger.warn({ part: 'risk', portfolio }, risk.refusal.message);
      if (isAuto && count > 0) this.proposer.noticeBreach(portfolio);
      else if ('report' in risk) this.proposer.noticeCalm(portfolio, risk.report.date);
    }
    for (const portfolio of this.seen.keys()) {
      if (!seen.has(portfolio)) for (const gauge of [breaches, stale, unvalued]) gauge.remove({ portfolio });
    }
    this.seen = seen;
  }
}
