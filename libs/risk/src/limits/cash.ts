import { memoized } from '#basics';
import { addMonths, type Day } from '#market';
import type { LimitKind } from './limit-kind.js';
import { type Amount, type Line, type Part, type Standing, total, totals } from './standing.js';

const freeCash: Amount = ({ cash, initialMargin }) => cash - initialMargin;

const withCushion = (limit: number, assetValue: number) => limit + 0.005 * assetValue;

export const minCash: LimitKind = {
  label: 'cash',
  unit: 'currency',
  shape: 'floor',
  weight: 10,
  isNeverNegative: true,
  defaultTarget: withCushion,
  measures: () => [{ amount: freeCash }],
};

/** The least that cash falls to in the first years, if nothing is sold or reinvested. */
export const minDedicatedCash: LimitKind = {
  label: 'dedicated cash',
  unit: 'currency',
  shape: 'floor',
  weight: 10,
  defaultTarget: withCushion,
  measures({ market: { today } }, { dedicationYears }) {
    const last = addMonths(today, 12 * dedicationYears!);
    const paymentsOf = memoized((part: Part) =>
      part.payments().flatMap(({ day, amount }) => (day <= last ? [[day, amount] as const] : [])),
    );
    const cashOn = (date: Day): Amount => {
      const paid = (part: Part) => paymentsOf(part).reduce((sum, [day, amount]) => sum + (day <= date ? amount : 0), 0);
      return (standing) => freeCash(standing) + total(standing, paid);
    };
    const tangentAt = (at: Standing): Amount => {
      let [running, least, leastOn] = [0, 0, today];
      for (const [day, amount] of [...totals(at, paymentsOf)].sort(([a], [b]) => a - b)) {
        running += amount;
        if (running < least) [least, leastOn] = [running, day];
      }
      return cashOn(leastOn);
    };
    return [{ amount: (standing) => tangentAt(standing)(standing), tangentAt }];
  },
};

export const minLiquidPct: LimitKind = {
  label: 'liquid assets',
  unit: '%',
  shape: 'floor',
  weight: 0.1,
  isNeverNegative: true,
  defaultTarget: (limit) => Math.max(limit, Math.min(limit + 0.5, 100)),
  measures(_valuation, { liquidAssets = {} }) {
    const [instruments, sectors, ratings] = [liquidAssets.instruments, liquidAssets.sectors, liquidAssets.ratings].map(
      (names) => new Set<string | undefined>(names),
    );
    const isLiquid = ({ terms }: Line) =>
      instruments!.has(terms.instrument) ||
      ('sector' in terms && sectors!.has(terms.sector)) ||
      ('rating' in terms && ratings!.has(terms.rating));
    const liquidIn = (part: Part) =>
      part.lines().reduce((sum, line) => sum + (isLiquid(line) ? line.exposure().value : 0), 0);
    return [{ amount: (standing) => 100 * (freeCash(standing) + total(standing, liquidIn)) }];
  },
};
