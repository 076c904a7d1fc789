import { memoized } from '#basics';
import type { Policy } from '#portfolio';
import { surplusOf } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { type Exposure, perUnitOf } from '../exposure.js';
import { liabilityProfile } from '../profile.js';
import { half, lazily, type LimitKind, unknowable } from './limit-kind.js';
import { type Amount, type Line, type Part, total } from './standing.js';

/** One sensitivity, in currency: of the surplus, of the liabilities as they stand, and of one holding. */
interface Sensitivity {
  ofSurplus: Amount;
  ofLiabilities(): number;
  ofLine(line: Line): number;
}

/** The gap in a sensitivity, for what the policy protects. */
function protectedGap({ sheet }: Valuation, { protect, assetII }: Policy, sensitivity: Sensitivity): Amount {
  const { ofSurplus } = sensitivity;
  if (protect === 'assetI') {
    const leftOut = new Set(assetII);
    const ofAssetII = (part: Part) =>
      part.lines().reduce((sum, line) => sum + (leftOut.has(line.terms.instrument) ? sensitivity.ofLine(line) : 0), 0);
    return (standing) => ofSurplus(standing) - total(standing, ofAssetII);
  }
  if (protect !== 'fundingRatio') return ofSurplus;
  return lazily(() => {
    const perUnitOwed = perUnitOf(sensitivity.ofLiabilities(), sheet.liabilities.value);
    if (perUnitOwed === null) throw unknowable('There are no liabilities, so there is no funding ratio to protect.');
    // The ratio is steady when the surplus moves in step with the liabilities.
    return (standing) => ofSurplus(standing) - perUnitOwed * surplusOf(standing);
  });
}

function gap(valuation: Valuation, policy: Policy, of: (side: Exposure) => number): Amount {
  return protectedGap(valuation, policy, {
    ofSurplus: ({ assets, liabilities }) => of(assets) - of(liabilities),
    ofLiabilities: () => of(valuation.sheet.liabilities),
    ofLine: (line) => of(line.exposure()),
  });
}

export const durationGap: LimitKind = {
  label: 'duration gap',
  unit: 'years',
  shape: 'band',
  weight: 1,
  defaultTarget: half,
  measures: (valuation, policy) => [
    { center: policy.deliberateGap?.duration, amount: gap(valuation, policy, (side) => side.dollarDuration) },
  ],
};

export const keyRateGap: LimitKind = {
  label: 'key-rate gap',
  unit: 'years',
  shape: 'band',
  weight: 1,
  defaultTarget: half,
  measures: (valuation, policy) =>
    valuation.keyRates.map((tenor, key) => ({
      tenor,
      center: policy.deliberateGap?.keyRates?.[tenor],
      amount: gap(valuation, policy, (side) => side.dollarKeyRates[key]!),
    })),
};

export const minConvexityGap: LimitKind = {
  label: 'convexity gap',
  unit: 'years²',
  shape: 'floor',
  weight: 1 / 20,
  defaultTarget: (limit) => limit + 1,
  measures: (valuation, policy) => [{ amount: gap(valuation, policy, (side) => side.dollarConvexity) }],
};

export const thirdMomentGap: LimitKind = {
  label: 'D3 gap',
  unit: 'years³',
  shape: 'band',
  weight: 1 / 400,
  defaultTarget: half,
  measures(valuation, policy) {
    const ofPart = memoized((part: Part) => part.profile().dollarMoment(3));
    const amount = protectedGap(valuation, policy, {
      ofSurplus: (standing) => total(standing, ofPart),
      ofLiabilities: () => liabilityProfile(valuation).dollarMoment(3),
      ofLine: (line) => line.profile().dollarMoment(3),
    });
    return [{ amount }];
  },
};
