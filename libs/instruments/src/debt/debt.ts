import type { Decimal } from '#basics';
import { type Day, dayField, type Period, spreadBpField } from '#market';
import { labelFields, namingFields } from '../fields.js';
import {
  type Flow,
  type Instrument,
  type MarketView,
  payment,
  type Pricing,
  type Projection,
  type Redemption,
} from '../instrument.js';

export const debtFields = {
  ...namingFields,
  start: dayField.describe('The first day of interest'),
  maturity: dayField,
  spreadBp: spreadBpField.default(0),
  ...labelFields,
};

/** One period of a debt, for each unit of original face. */
export interface Instalment extends Period {
  /** Owed during the period. */
  balance: number;
  interest: number;
  principal: number;
}

export function flowsOf(instalments: readonly Instalment[]): Flow[] {
  return instalments.flatMap(({ end, interest, principal }) => [
    payment('coupon', end, interest),
    ...(principal === 0 ? [] : [payment('principal', end, principal)]),
  ]);
}

/** The share of a balance that the first of some level payments repays. */
export function levelRepayment(periodRate: number, paymentsLeft: number): number {
  if (paymentsLeft === 1) return 1;
  return periodRate === 0 ? 1 / paymentsLeft : periodRate / Math.expm1(paymentsLeft * Math.log1p(periodRate));
}

/** Debt on a known schedule of instalments. One unit is 1 of original face, and a price is per 100 of what is still owed. */
export abstract class Debt implements Instrument, Pricing {
  readonly curveRole = 'curve';
  readonly isFloating: boolean = false;
  readonly mayBeShort = false;
  readonly isRedeemable: boolean = true;
  readonly pricing = this;
  readonly statedSpread: number;
  readonly lastDay: Day;
  private readonly redemption: Redemption | undefined;

  constructor(
    { maturity, spreadBp }: { maturity: Day; spreadBp: number },
    protected readonly instalments: readonly Instalment[],
    redemption?: Redemption,
  ) {
    this.statedSpread = spreadBp / 10_000;
    this.redemption = redemption && redemption.date <= maturity ? redemption : undefined;
    this.lastDay = this.redemption?.date ?? maturity;
  }

  /** The interest on a balance of 1, from the start of a period to a day in it. */
  protected abstract earned(period: Period, day: Day, market: () => MarketView): number;

  faceOn(day: Day): number {
    return this.running(day)?.balance ?? 0;
  }

  accrued(day: Day, market: () => MarketView): number {
    const running = this.running(day);
    return running && day > running.start ? running.balance * this.earned(running, day, market) : 0;
  }

  settlementAmount(quantity: Decimal, cleanPrice: Decimal, day: Day): Decimal {
    const accrued = this.accrued(day, () => {
      throw new Error('Broken invariant: fixed interest asks for no market');
    });
    return quantity.times(cleanPrice.times(this.faceOn(day)).div(100).plus(accrued));
  }

  project(after: Day, market: () => MarketView): Projection {
    return { flows: this.flowsAfter(after, this.instalments, market), standInDays: [] };
  }

  /** Cut short by a redemption, which pays its price for what was still owed, and the interest earned so far. */
  protected flowsAfter(after: Day, instalments: readonly Instalment[], market: () => MarketView): Flow[] {
    const { lastDay, redemption } = this;
    if (after >= lastDay) return [];
    if (!redemption) return flowsOf(instalments.filter(({ end }) => end > after));
    const last = this.running(lastDay - 1)!;
    const interest = lastDay > last.start ? last.balance * this.earned(last, lastDay, market) : 0;
    const final = { ...last, end: lastDay, interest, principal: (last.balance * Number(redemption.price)) / 100 };
    return flowsOf([...instalments.filter(({ end }) => end > after && end < lastDay), final]);
  }

  private running(day: Day): Instalment | undefined {
    return this.instalments.find(({ end }) => end > day);
  }
}
