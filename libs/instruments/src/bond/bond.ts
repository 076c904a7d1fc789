import { Decimal, quotient } from '#basics';
import {
  CALENDARS,
  CouponCycle,
  type Day,
  inYears,
  type Period,
  periodsEndingAfter,
  type YearFraction,
  yearFraction,
} from '#market';
import { type Flow, type Instrument, payment, type Pricing, type Projection, type Redemption } from '../instrument.js';
import { PackedFlows } from './packed-flows.js';
import type { BondTerms } from './terms.js';

const NONE: YearFraction = { days: 0, basis: 1 };

// No weekend and run of holidays moves a payment further than this.
const MOST_PAYMENT_DELAY_DAYS = 7;

export interface Coupon extends Period {
  payDay: Day;
  exDay: Day;
}

/** A fixed-coupon bond, bill or strip. One unit is 1 of face. */
export class Bond implements Instrument, Pricing {
  readonly curveRole = 'curve';
  readonly isFloating = false;
  readonly mayBeShort = false;
  readonly isRedeemable = true;
  readonly pricing = this;
  readonly lastDay: Day;
  readonly statedSpread: number;
  private readonly cycle: CouponCycle;
  private readonly redemption?: Redemption;
  private resolved: PackedFlows | undefined;

  constructor(
    private readonly terms: BondTerms,
    redemption?: Redemption,
  ) {
    this.cycle = new CouponCycle(terms.maturity, terms.frequency);
    this.statedSpread = terms.spreadBp / 10_000;
    const finalPayDay = this.payDay(terms.maturity);
    if (redemption && redemption.date <= finalPayDay) this.redemption = redemption;
    this.lastDay = this.redemption?.date ?? finalPayDay;
  }

  project(after: Day): Projection {
    if (!this.resolved || after < this.resolved.since) this.resolved = new PackedFlows(after, this.flowsAfter(after));
    return { flows: this.resolved.after(after), standInDays: [] };
  }

  faceOn(): number {
    return 1;
  }

  /** The interest that ending the bond on a day would pay. */
  earned(day: Day): number {
    const coupon = this.runningCoupon(day);
    return coupon ? (this.terms.couponPct / 100) * inYears(this.earnedFraction(coupon, day)) : 0;
  }

  accrued(settlement: Day): number {
    return (this.terms.couponPct / 100) * inYears(this.accruedFraction(settlement));
  }

  settlementAmount(quantity: Decimal, cleanPrice: Decimal, settlement: Day): Decimal {
    const { days, basis } = this.accruedFraction(settlement);
    // Dividing last keeps an amount that ends in exactly half a minor unit exact.
    const dirtyTimesBasis = cleanPrice.times(basis).plus(new Decimal(this.terms.couponPct).times(days));
    return quotient(quantity.times(dirtyTimesBasis), 100 * basis);
  }

  /** The coupons paid after a day, to maturity. */
  couponsAfter(day: Day): Coupon[] {
    const { accrualStart, firstCoupon } = this.terms;
    return periodsEndingAfter(this.cycle, day - MOST_PAYMENT_DELAY_DAYS, accrualStart, firstCoupon)
      .map((period) => this.couponFor(period))
      .filter((coupon) => coupon.payDay > day);
  }

  fraction(from: Day, to: Day): YearFraction {
    return yearFraction(this.terms.dayCount, from, to, this.cycle);
  }

  /** The share of the annual rate that a coupon pays. */
  paidFraction({ start, end, isRegular }: Period): YearFraction {
    const { dayCount, frequency } = this.terms;
    return isRegular && !dayCount.startsWith('ACT/36') ? { days: 1, basis: frequency } : this.fraction(start, end);
  }

  private couponFor({ start, end, isRegular }: Period): Coupon {
    const { calendar, exDividendDays = 0 } = this.terms;
    const payDay = this.payDay(end);
    const exDay = calendar ? CALENDARS[calendar].businessDaysBefore(payDay, exDividendDays) : payDay - exDividendDays;
    return { start, end, isRegular, payDay, exDay };
  }

  private payDay(day: Day): Day {
    return this.terms.calendar ? CALENDARS[this.terms.calendar].following(day) : day;
  }

  /** The first coupon paid after a day. */
  private runningCoupon(day: Day): Coupon | undefined {
    const { accrualStart = -Infinity, firstCoupon = -Infinity, maturity } = this.terms;
    let back = this.cycle.periodsBack(Math.max(day - MOST_PAYMENT_DELAY_DAYS, accrualStart, firstCoupon - 1));
    while (this.payDay(this.cycle.date(back - 1)) <= day) back--;
    const [previous, end] = [this.cycle.date(back), this.cycle.date(back - 1)];
    if (end > maturity) return undefined;
    const start = end === firstCoupon ? accrualStart : Math.max(previous, accrualStart);
    return this.couponFor({ start, end, isRegular: start === previous });
  }

  private earnedFraction(coupon: Coupon, day: Day): YearFraction {
    if (day <= coupon.start) return NONE;
    return day < coupon.end ? this.fraction(coupon.start, day) : this.paidFraction(coupon);
  }

  private accruedFraction(settlement: Day): YearFraction {
    const coupon = this.runningCoupon(settlement);
    if (!coupon) return NONE;
    if (settlement < coupon.exDay) return this.earnedFraction(coupon, settlement);
    if (settlement >= coupon.end) return NONE;
    const { days, basis } = this.fraction(Math.max(settlement, coupon.start), coupon.end);
    return { days: -days, basis };
  }

  private flowsAfter(after: Day): Flow[] {
    if (after >= this.lastDay) return [];
    const rate = this.terms.couponPct / 100;
    const flows = (rate === 0 ? [] : this.couponsAfter(after))
      .filter((coupon) => coupon.payDay <= this.lastDay)
      .map((coupon) => payment('coupon', coupon.payDay, rate * inYears(this.paidFraction(coupon)), coupon.exDay));

    const cutShort = this.redemption && this.runningCoupon(this.lastDay);
    if (cutShort) {
      const interest = this.earned(this.lastDay);
      if (interest > 0) flows.push(payment('coupon', this.lastDay, interest, Math.min(cutShort.exDay, this.lastDay)));
    }
    flows.push(payment('principal', this.lastDay, this.redemption ? Number(this.redemption.price) / 100 : 1));
    return flows;
  }
}
