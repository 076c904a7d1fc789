import { civil, type Day, inYears } from '#market';
import { Bond } from '../bond/bond.js';
import type { BondTerms } from '../bond/terms.js';

type Rule = (bond: BondTerms, delivery: Day, notionalRate: number) => number;

/** Semiannual, from the first day of the delivery month, with the term cut down to a whole number of steps. */
function cme(stepMonths: number): Rule {
  return ({ couponPct, maturity }, delivery, notionalRate) => {
    const [from, to] = [civil(delivery), civil(maturity)];
    const term = 12 * (to.year - from.year) + to.month - from.month;
    const months = term - (term % stepMonths);
    const [coupon, growth, toNextCoupon] = [couponPct / 200, 1 + notionalRate / 2, (months % 6) / 6];
    const principal = growth ** -Math.floor(months / 6);
    const atNextCoupon = coupon + principal + (coupon * (1 - principal)) / (growth - 1);
    return Number((atNextCoupon / growth ** toNextCoupon - coupon * (1 - toNextCoupon)).toFixed(4));
  };
}

/** Annual ACT/ACT on the delivery day, with an odd first coupon as it is and no payment moved for a holiday. */
const eurex: Rule = (terms, delivery, notionalRate) => {
  const bond = new Bond({ ...terms, frequency: 1, dayCount: 'ACT/ACT', calendar: undefined, exDividendDays: 0 });
  const price = bond
    .project(delivery)
    .flows.reduce(
      (sum, { day, amount }) => sum + amount / (1 + notionalRate) ** inYears(bond.fraction(delivery, day)),
      -bond.accrued(delivery),
    );
  return Number(price.toFixed(6));
};

const RULES = { 'cme-quarter': cme(3), 'cme-month': cme(1), eurex };
export type FactorRule = keyof typeof RULES;
export const FACTOR_RULES = Object.keys(RULES) as FactorRule[];

/** A bond's clean price per 1 at the notional coupon's yield, as the exchange rounds it. */
export function conversionFactor(rule: FactorRule, bond: BondTerms, delivery: Day, notionalCouponPct: number): number {
  return RULES[rule](bond, delivery, notionalCouponPct / 100);
}
