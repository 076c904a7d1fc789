import { type Decimal, decimalText, roundToMinorUnit, ZERO } from '#basics';
import { annuityFlows, reprojecting } from '#instruments';
import { type Curve, type Day, type Shift } from '#market';
import type { StandingFlows } from '#portfolio';
import { ExposureSum } from './exposure.js';
import { anchorOf, Ladder, outlastsDate } from './ladder.js';
import type { Market } from './market.js';
import { Repriced } from './repriced.js';

/** A portfolio's liability flows on a ladder. They change seldom, so it is built whole. */
export class LiabilityLadder extends Ladder {
  /** Best estimates, with annuities projected on the present curve. */
  readonly standing: readonly StandingFlows[];
  private readonly today: Day;
  readonly responses: { repriced: Repriced; loading: number }[] = [];
  private paid = { through: -Infinity, nextDue: -Infinity, amount: ZERO };

  constructor(standing: readonly StandingFlows[], market: Market, currency: string) {
    super(anchorOf(market.today));
    this.today = market.today;
    this.standing = standing.map((block) => this.projected(block, market, currency));
    for (const { cashflows, spreadBp, marginPct } of this.standing) {
      const flows = cashflows.map(({ date }) => ({ day: date, kind: 'principal' as const }));
      const amounts = cashflows.map(({ amount }) => Number(amount) + (Math.max(0, Number(amount)) * marginPct) / 100);
      this.post({ flows, amounts, spread: spreadBp / 10_000, today: this.today }, 1);
    }
  }

  /** Whether a move in the liability curve changes its flows. */
  get followsRates(): boolean {
    return this.standing.some(({ annuity }) => annuity);
  }

  /** Exact, as the amounts were given. The ladder's own sums are binary, and lose the minor units of large amounts. */
  benefitsPaidThrough(today: Day): Decimal {
    if (today >= this.paid.through && today < this.paid.nextDue) return this.paid.amount;
    const isLater = today > this.paid.through;
    const after = isLater ? this.paid.through : -Infinity;
    let amount = isLater ? this.paid.amount : ZERO;
    let nextDue = Infinity;
    for (const { cashflows } of this.standing.filter(({ futureBusiness }) => !futureBusiness)) {
      for (const flow of cashflows) {
        if (flow.date > today) nextDue = Math.min(nextDue, flow.date);
        else if (flow.date > after) amount = amount.plus(flow.amount);
      }
    }
    this.paid = { through: today, nextDue, amount };
    return amount;
  }

  holdsOn(today: Day): boolean {
    if (today === this.today) return true;
    if (this.followsRates || anchorOf(today) !== this.anchor) return false;
    return this.standing.every(({ spreadBp }) => outlastsDate(spreadBp / 10_000));
  }

  exposure(today: Day, curveOf: () => Curve, keyDays: readonly Day[]): ExposureSum {
    const sum = new ExposureSum(today, keyDays);
    this.measure(today, curveOf, sum);
    for (const { repriced, loading } of this.responses) sum.add(repriced.exposure(keyDays), loading);
    return sum;
  }

  valueUnder(market: Market, shift: Shift): number {
    const sum = new ExposureSum(market.today, [market.today]);
    this.measure(market.today, () => market.curve('liabilityCurve').shifted(shift), sum);
    return this.responses.reduce(
      (value, { repriced, loading }) => value + loading * repriced.pricer.valueUnder(shift),
      sum.value,
    );
  }

  private projected(block: StandingFlows, market: Market, currency: string): StandingFlows {
    if (!block.annuity) return block;
    const { terms, date, after, through } = block.annuity;
    const [{ today }, curve] = [market, market.curve('liabilityCurve')];
    const flowsAfter = (first: Day, ahead: Curve) =>
      annuityFlows(terms, date, (day) => (day < today ? market.curveOn('liabilityCurve', day) : ahead)).filter(
        ({ day }) => day > first && day <= through,
      );
    const pricer = reprojecting(
      (ahead) => flowsAfter(Math.max(after, today), ahead),
      curve,
      curve,
      block.spreadBp / 10_000,
    );
    this.responses.push({ repriced: new Repriced(pricer, today), loading: 1 + block.marginPct / 100 });
    const cashflows = flowsAfter(after, curve).map(({ day, amount }) => ({
      date: day,
      amount: decimalText(roundToMinorUnit(amount, currency)),
    }));
    return { ...block, cashflows };
  }
}
