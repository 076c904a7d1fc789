import { type DecimalText, getOrAdd, once } from '#basics';
import type { Terms } from '#instruments';
import { NO_SHIFT, type Shift } from '#market';
import type { BalanceSheet } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import type { Exposure } from '../exposure.js';
import { unitProfile } from '../profile.js';
import type { Unit } from '../unit.js';
import type { Part, Standing } from './standing.js';

export interface Tradable {
  terms: Terms;
  unit: Unit;
}

/** The purchase or sale of one unit. `exposure` is the unit's, and `cash` is what comes in, after costs. */
export interface Deal extends Pick<BalanceSheet, 'cash' | 'initialMargin'> {
  sign: 1 | -1;
  exposure: Exposure;
  price: DecimalText | undefined;
}

/** The change that one unit of a trade makes to a book. */
export function tradeStanding({ market }: Valuation, tradable: () => Tradable, deal: Deal): Standing {
  const { sign, exposure, cash, initialMargin, price } = deal;
  const traded = {
    value: sign * exposure.value,
    dollarDuration: sign * exposure.dollarDuration,
    dollarConvexity: sign * exposure.dollarConvexity,
    dollarKeyRates: exposure.dollarKeyRates.map((slope) => sign * slope),
  };
  const nothing = {
    value: 0,
    dollarDuration: 0,
    dollarConvexity: 0,
    dollarKeyRates: traded.dollarKeyRates.map(() => 0),
  };
  const what = () => ({ terms: tradable().terms, instrument: tradable().unit.instrument, quantity: sign });
  const trade: Part = {
    lossUnder: (shift) => sign * (valueUnder(tradable(), NO_SHIFT) - valueUnder(tradable(), shift)),
    profile: once(() => unitProfile(market, tradable().unit, sign)),
    lines: () => [{ ...what(), exposure: () => traded, profile: () => trade.profile() }],
    payments: () =>
      tradable().unit.flows.flatMap(({ day, kind, amount }) =>
        kind === 'reset' ? [] : { day, amount: sign * amount },
      ),
    tickets: () => [{ ...what(), price, day: market.today, isInQuestion: true }],
  };
  return {
    assets: { ...traded, value: traded.value + cash },
    liabilities: nothing,
    cash,
    initialMargin,
    parts: [[trade, 1]],
  };
}

// A purchase and a sale share one revaluation, and so do the rows that a search adds one after another.
const revaluations = new WeakMap<Tradable, Map<Shift, number>>();

function valueUnder(tradable: Tradable, shift: Shift): number {
  const known = getOrAdd(revaluations, tradable, () => new Map<Shift, number>());
  return getOrAdd(known, shift, () => tradable.unit.valueUnder(shift));
}

/** A book with trades of the sizes given. The book comes first, and only it has liabilities. */
export function combined(standings: readonly (readonly [Standing, number])[]): Standing {
  const sum = (of: (standing: Standing) => number) => standings.reduce((all, [each, size]) => all + size * of(each), 0);
  const [book] = standings[0]!;
  return {
    assets: {
      value: sum(({ assets }) => assets.value),
      dollarDuration: sum(({ assets }) => assets.dollarDuration),
      dollarConvexity: sum(({ assets }) => assets.dollarConvexity),
      dollarKeyRates: book.assets.dollarKeyRates.map((_slope, key) => sum(({ assets }) => assets.dollarKeyRates[key]!)),
    },
    liabilities: book.liabilities,
    cash: sum(({ cash }) => cash),
    initialMargin: sum(({ initialMargin }) => initialMargin),
    parts: standings.flatMap(([{ parts }, size]) => parts.map(([part, own]) => [part, size * own] as const)),
  };
}
