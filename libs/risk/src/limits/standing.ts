import { type DecimalText, getOrAdd } from '#basics';
import { flowsForBuyer, type Instrument, type Terms } from '#instruments';
import { type Day, NO_SHIFT, type Shift } from '#market';
import type { BalanceSheet } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { type Exposure, ExposureSum } from '../exposure.js';
import { assetProfile, RateProfile, surplusProfile } from '../profile.js';
import { revalue } from '../revaluation.js';
import { flowExposure, type Unit } from '../unit.js';
import { type Ticket, ticketsIn } from './tickets.js';

/** What is held, or traded, of one instrument. */
export interface Line {
  terms: Terms;
  instrument: Instrument;
  quantity: number;
  exposure(): Exposure;
  profile(): RateProfile;
}

/** A book, or one unit of a trade, as the limits look into it. Nothing is worked out until a limit asks. */
export interface Part {
  /** The fall in surplus under a shift, by full revaluation. */
  lossUnder(shift: Shift): number;
  /** Of the surplus. */
  profile(): RateProfile;
  lines(): readonly Line[];
  /** Undiscounted, and negative where it is paid out. */
  payments(): readonly { day: Day; amount: number }[];
  tickets(): readonly Ticket[];
}

/** A balance sheet with the parts that add up to it, each with its size. */
export interface Standing extends BalanceSheet {
  parts: readonly (readonly [Part, number])[];
}

/** A figure in currency that a limit bounds. */
export type Amount = (standing: Standing) => number;

export function total({ parts }: Standing, of: (part: Part) => number): number {
  return parts.reduce((sum, [part, size]) => sum + size * of(part), 0);
}

/** The same for a figure that each part gives by name. */
export function totals<Key>(
  { parts }: Standing,
  of: (part: Part) => Iterable<readonly [Key, number]>,
): Map<Key, number> {
  const sums = new Map<Key, number>();
  for (const [part, size] of parts)
    for (const [key, each] of of(part)) sums.set(key, (sums.get(key) ?? 0) + size * each);
  return sums;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** Where `proposedAfter` is given, the trades recorded after that position are a proposal's. */
export function standingOf(valuation: Valuation, proposedAfter?: number): Standing {
  const { market, postings, liabilityFlows, keyDays, sheet } = valuation;
  const { today } = market;
  const surplus = once(() => revalue(valuation, NO_SHIFT).surplus);
  const live = once(() => [...postings.keys()].sort().filter((id) => postings.get(id)!.instrument.lastDay > today));
  const lineOf = (id: string): Line => {
    const posting = postings.get(id)!;
    const { instrument, quantity, repriced, beta } = posting;
    const exposure = once(() => {
      const own = flowExposure(market.view(), posting, keyDays);
      if (repriced) own.add(repriced.exposure(keyDays), quantity);
      return new ExposureSum(today, keyDays).add(own, 1, beta);
    });
    const profile = () => assetProfile({ ...valuation, postings: new Map([[id, posting]]) });
    return { terms: market.termsOf(id), instrument, quantity, exposure, profile };
  };
  const received = (id: string) => {
    const { flows, amounts } = postings.get(id)!;
    return flows.flatMap(({ day, kind }, index) => (kind === 'reset' ? [] : { day, amount: amounts[index]! }));
  };
  const owed = () =>
    liabilityFlows
      .flatMap(({ cashflows }) => cashflows)
      .map(({ date, amount }) => ({ day: date, amount: -Number(amount) }));
  const book: Part = {
    lossUnder: (shift) => surplus() - revalue(valuation, shift).surplus,
    profile: once(() => surplusProfile(valuation)),
    lines: once(() => live().map(lineOf)),
    payments: () => [...live().flatMap(received), ...owed()].filter(({ day }) => day > today),
    tickets: once(() => ticketsIn(valuation, proposedAfter)),
  };
  return { ...sheet, parts: [[book, 1]] };
}

export interface Tradable {
  terms: Terms;
  unit: Unit;
  beta: number;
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
  const flows = () => flowsForBuyer(tradable().unit.instrument, market.today, market.view);
  const what = () => ({ terms: tradable().terms, instrument: tradable().unit.instrument, quantity: sign });
  const trade: Part = {
    lossUnder: (shift) => sign * (valueUnder(tradable(), NO_SHIFT) - valueUnder(tradable(), shift)),
    profile: once(() => {
      const { unit, beta } = tradable();
      const amounts = flows().map(({ amount }) => sign * amount);
      return new RateProfile(market)
        .addFlows(flows(), amounts, unit.instrument.curveRole, unit.mark.spread, beta)
        .addModel(unit.pricer, sign, beta);
    }),
    lines: () => [{ ...what(), exposure: () => traded, profile: () => trade.profile() }],
    payments: () =>
      flows().flatMap(({ day, kind, amount }) => (kind === 'reset' ? [] : { day, amount: sign * amount })),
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
