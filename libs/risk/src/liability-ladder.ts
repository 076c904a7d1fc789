import type { Day } from '#market';
import type { StandingFlows } from '#portfolio';
import { anchorOf, Ladder, outlastsDate } from './ladder.js';

/** A portfolio's liability flows on a ladder. They change seldom, so it is built whole. */
export class LiabilityLadder extends Ladder {
  constructor(
    readonly standing: readonly StandingFlows[],
    private readonly today: Day,
  ) {
    super(anchorOf(today));
    for (const { cashflows, spreadBp } of standing) {
      const flows = cashflows.map(({ date }) => ({ day: date, kind: 'principal' as const }));
      const amounts = Float64Array.from(cashflows, ({ amount }) => Number(amount));
      this.post({ flows, amounts, spread: spreadBp / 10_000, today }, 1);
    }
  }

  holdsOn(today: Day): boolean {
    if (today === this.today) return true;
    return anchorOf(today) === this.anchor && this.standing.every(({ spreadBp }) => outlastsDate(spreadBp / 10_000));
  }
}
