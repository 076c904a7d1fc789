import { memoized, shown } from '#basics';
import { RateProfile } from '../profile.js';
import { half, type LimitKind, unknowable } from './limit-kind.js';
import { type Amount, type Line, type Part, type Standing, total } from './standing.js';

/** Shiu's theorem is about fixed flows. It says nothing of what rates can reprice in any other way. */
function followsModel(line: Line): boolean {
  if (!line.instrument.model || line.quantity === 0) return false;
  const isStated = line.instrument.lastDay === Infinity;
  return !isStated || line.exposure().dollarDuration !== 0;
}

const modelledIn = memoized((part: Part) => part.lines().find(followsModel)?.terms.instrument);

export const minShiuSum: LimitKind = {
  label: "Shiu's least sum",
  unit: 'years',
  shape: 'floor',
  weight: 1,
  defaultTarget: half,
  measures({ market, liabilityFlows }) {
    const leastAt = ({ parts }: Standing) => {
      const modelled =
        liabilityFlows.find(({ annuity }) => annuity)?.block ?? parts.map(([part]) => modelledIn(part)).find(Boolean);
      if (modelled !== undefined) {
        throw unknowable(
          `Shiu's condition holds only for fixed flows, and those of ${shown(modelled)} follow a model.`,
        );
      }
      const profile = parts.reduce((all, [part, size]) => all.add(part.profile(), size), new RateProfile(market));
      const terms = profile.shiuTerms();
      return profile
        .shiuSums(terms)
        .map((sum, index) => ({ sum, term: terms[index]! }))
        .reduce((least, each) => (each.sum < least.sum ? each : least));
    };
    const tangentAt = (at: Standing): Amount => {
      const { term } = leastAt(at);
      return (standing) => total(standing, (part) => part.profile().shiuSums([term])[0]!);
    };
    const bars = ({ parts }: Standing) => parts.some(([part]) => modelledIn(part) !== undefined);
    return [{ amount: (standing) => leastAt(standing).sum, tangentAt, bars }];
  },
};
