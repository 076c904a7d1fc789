import { memoized } from '#basics';
import { isOverlay } from '#instruments';
import { type LimitKind, nineTenths } from './limit-kind.js';
import { type Amount, type Part, type Standing, total, totals } from './standing.js';
import { faceOf } from './tickets.js';

/** The gross notional of swaps, futures and options. Only trades in one and the same instrument net. */
export const maxDerivativeNotional: LimitKind = {
  label: 'derivative notional',
  unit: 'currency',
  shape: 'cap',
  weight: 1,
  defaultTarget: nineTenths,
  measures({ market, holdings }) {
    const notionalsIn = memoized((part: Part) =>
      part
        .lines()
        .filter(({ instrument }) => isOverlay(instrument))
        .map(
          ({ terms, instrument, quantity }) => [terms.instrument, quantity * faceOf(instrument, market.today)] as const,
        ),
    );
    const tangentAt = (at: Standing): Amount => {
      const net = totals(at, notionalsIn);
      // What is not yet held grows by the size of a trade either way, so one row serves for all of those.
      const growth = ([id, notional]: readonly [string, number]) =>
        holdings.quantityOf(id).eq(0) ? Math.abs(notional) : Math.sign(net.get(id) ?? 0) * notional;
      return (standing) => total(standing, (part) => notionalsIn(part).reduce((sum, each) => sum + growth(each), 0));
    };
    const amount: Amount = (standing) =>
      [...totals(standing, notionalsIn).values()].reduce((sum, net) => sum + Math.abs(net), 0);
    return [{ amount, tangentAt }];
  },
};
