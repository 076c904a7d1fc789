import { type Decimal, ZERO } from '#basics';
import type { Day } from '#market';
import type { StandingFlows } from '#portfolio';
import { anchorOf, Ladder, outlastsDate } from './ladder.js';

/** A portfolio's liability flows on a ladder. They change seldom, so it is built whole. */
export class LiabilityLadder extends Ladder {
  private paid = { through: -Infinity, amount: ZERO };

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

  /** Exact, as the amounts were given. The ladder's own sums are binary, and lose the minor units of large amounts. */
  benefitsPaidThrough(today: Day): Decimal {
    if (today === this.paid.through) return this.paid.amount;
    const isLater = today > this.paid.through;
    const after = isLater ? this.paid.through : -Infinity;
    let amount = isLater ? this.paid.amount : ZERO;
    for (const { cashflows } of this.standing) {
      for (const flow of cashflows) if (flow.date > after && flow.date <= today) amount = amount.plus(flow.amount);
    }
    this.paid = { through: today, amount };
    return amount;
  }

  holdsOn(today: Day): boolean {
    if (today === this.today) return true;
    return anchorOf(today) === this.anchor && this.standing.every(({ spreadBp }) => outlastsDate(spreadBp / 10_000));
  }
}
