import { memoized, once } from '#basics';
import type { Shift } from '#market';
import { namedScenario } from '../scenarios/catalogue.js';
import { dailyChanges } from '../scenarios/history.js';
import { tailSize } from '../statistics/tail.js';
import { lazily, type LimitKind, type Measure, nineTenths } from './limit-kind.js';
import { type Amount, type Part, type Standing, total } from './standing.js';

const LOSS = { unit: 'currency', shape: 'cap', weight: 100, defaultTarget: nineTenths } as const;

function lossUnder(shift: Shift): Amount {
  const ofPart = memoized((part: Part) => part.lossUnder(shift));
  return (standing) => total(standing, ofPart);
}

/** The mean of the `size` worst of some losses. One on the edge of that tail counts for the share that lies inside. */
function meanOfWorst(size: number, make: () => Amount[]): Measure {
  const losses = once(make);
  const tangentAt = (at: Standing): Amount => {
    const worstFirst = losses()
      .map((loss) => ({ loss, now: loss(at) }))
      .sort((a, b) => b.now - a.now);
    const tail = worstFirst.slice(0, Math.ceil(size));
    return (standing) =>
      tail.reduce((sum, { loss }, rank) => sum + loss(standing) * Math.min(1, size - rank), 0) / size;
  };
  return { tangentAt, amount: (standing) => tangentAt(standing)(standing) };
}

export const maxScenarioLoss: LimitKind = {
  label: 'loss in scenario',
  ...LOSS,
  measures: (valuation, _policy, names) =>
    names.map((name) => ({ name, amount: lazily(() => lossUnder(namedScenario(valuation, name).shift)) })),
};

export const maxSolvencyCapital: LimitKind = {
  label: 'Solvency II capital',
  ...LOSS,
  measures(valuation) {
    const shocks = () =>
      ['solvency2-up', 'solvency2-down'].map((name) => lossUnder(namedScenario(valuation, name).shift));
    return [meanOfWorst(1, () => [...shocks(), () => 0])];
  },
};

export const maxExpectedShortfall: LimitKind = {
  label: 'expected shortfall',
  ...LOSS,
  measures(valuation, { expectedShortfall }) {
    const { confidencePct, window } = expectedShortfall!;
    const days = () => dailyChanges(valuation, window).map(({ shift }) => lossUnder(shift));
    return [meanOfWorst(tailSize(window, confidencePct / 100), days)];
  },
};
