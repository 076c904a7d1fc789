import { termsAsData } from '#instruments';
import { type Day, dayText } from '#market';
import {
  curveNamesOf,
  type EventType,
  type InstrumentRecord,
  type Ledger,
  type LiabilitySchedule,
  type Portfolio,
  publicationsOf,
} from '#portfolio';
import type { Version } from './assumptions.js';

/** A fact in force, written out as an event again, with the day from which it can be known. */
export interface Entry {
  date: Day;
  /** The order within a day, which decides the curve that a quote is fitted on and what a statement includes. */
  position: number;
  type: EventType;
  data: object;
  /** Whether it changes the surplus by something other than time and markets. */
  isExternal?: boolean;
}

// A trading limit counts trades back to the start of the year, though a statement has taken them in.
const LONGEST_TRADING_PERIOD_DAYS = 366;

function entry(type: EventType, { date, position = 0 }: { date: Day; position?: number }, data: object): Entry {
  return { date, position, type, data: { ...data, date: dayText(date) } };
}

const external = (each: Entry): Entry => ({ ...each, isExternal: true });

/** Keys of fixings and surfaces are a currency, a space and a name. */
function inCurrency<Value>(byKey: ReadonlyMap<string, Value>, currency: string): [name: string, Value][] {
  return [...byKey].flatMap(([key, value]): [string, Value][] =>
    key.startsWith(`${currency} `) ? [[key.slice(currency.length + 1), value]] : [],
  );
}

export function marketEntries(ledger: Ledger, { terms }: Portfolio): Entry[] {
  const { currency } = terms;
  return [
    ...curveNamesOf(terms)
      .flatMap((name) => publicationsOf(ledger, name))
      .map((each) => entry('curve.published', each, { ...each.quotes, corrects: undefined })),
    ...inCurrency(ledger.fixingsPct, currency).flatMap(([floating, byDay]) =>
      [...byDay].map(([date, ratePct]) => entry('fixing.published', { date }, { currency, floating, ratePct })),
    ),
    ...inCurrency(ledger.surfaces, currency).flatMap(([surface, all]) =>
      all.map((each) => entry('volatility.published', each, { surface, currency, points: each.points })),
    ),
  ];
}

export function instrumentEntries(record: InstrumentRecord, [first, ...later]: readonly Version[]): Entry[] {
  const { terms, quotes, factors, redemption } = record;
  const { instrument } = terms;
  return [
    { date: -Infinity, position: 0, type: 'instrument.defined', data: termsAsData(first!.terms) },
    ...later.map(({ from, terms }) =>
      external({ date: from, position: 0, type: 'instrument.corrected', data: termsAsData(terms) }),
    ),
    ...quotes.map((quote) => entry('price.quoted', quote, { instrument, price: quote.price })),
    ...factors.map((each) => entry('factor.published', each, { instrument, factor: each.factor })),
    ...(redemption ? [entry('instrument.redeemed', redemption, { instrument, price: redemption.price })] : []),
  ];
}

/** The holdings on the first day. Later trades and statements are the desk's own hedge, which the strategies replace. */
export function openingEntries({ terms, statements, trades }: Portfolio, start: Day) {
  const { portfolio } = terms;
  const statement = statements.findLast(({ date }) => date <= start);
  const since = (statement?.date ?? -Infinity) - LONGEST_TRADING_PERIOD_DAYS;
  const done = [...trades.values()].filter(({ tradeDate }) => tradeDate >= since && tradeDate <= start);
  const entries = done.map(({ position, tradeDate, settleDate, ...trade }): Entry => {
    const { tradeId, instrument, quantity, price, fees, upfront } = trade;
    const dates = { tradeDate: dayText(tradeDate), settleDate: dayText(settleDate) };
    const data = { portfolio, tradeId, instrument, quantity, price, fees, upfront, ...dates };
    return { date: tradeDate, position, type: 'trade.booked', data };
  });
  if (statement) {
    const { cash, positions } = statement;
    entries.push(entry('holdings.stated', statement, { portfolio, cash, positions }));
  }
  return { entries, held: new Set([...(statement?.positions ?? []), ...done].map(({ instrument }) => instrument)) };
}

function scheduleEntry(portfolio: string, block: string, schedule: LiabilitySchedule): Entry {
  const { annuity, spreadBp, marginBp, marginPct, futureBusiness, cashflows } = schedule;
  if (annuity) return entry('liabilities.modelled', schedule, { ...annuity, maturity: dayText(annuity.maturity) });
  // The ledger keeps the spread net of its margin, and the event gives it whole.
  return entry('liabilities.set', schedule, {
    portfolio,
    block,
    spreadBp: Number((spreadBp + marginBp).toPrecision(14)),
    marginBp,
    marginPct,
    futureBusiness,
    cashflows: cashflows.map(({ date, amount }) => ({ date: dayText(date), amount })),
  });
}

/** What the business does to the portfolio whatever the hedge: money in and out, and new liabilities. */
export function businessEntries({ terms: { portfolio }, movements, blocks }: Portfolio): Entry[] {
  const schedules = [...blocks].flatMap(([block, all]) =>
    all
      // A schedule that a later one has replaced from its own date or before never counted.
      .filter(({ date }, index) => all.slice(index + 1).every((later) => later.date > date))
      .map((schedule) => scheduleEntry(portfolio, block, schedule)),
  );
  const moved = movements.map((each) => entry('cash.moved', each, { portfolio, amount: each.amount }));
  return [...moved, ...schedules].map(external);
}

/** A scenario that repeats a period of history exists once that period is over. */
export function scenarioEntries({ terms: { portfolio }, scenarios, solvency2 }: Portfolio): Entry[] {
  const entries = [...(scenarios ?? [])].map(([scenario, { period, ...shift }]): Entry => {
    const dates = period && { period: { from: dayText(period.from), to: dayText(period.to) } };
    const data = { portfolio, scenario, ...shift, ...dates };
    return { date: period?.to ?? -Infinity, position: Number.MAX_SAFE_INTEGER, type: 'scenario.set', data };
  });
  if (!solvency2) return entries;
  return [...entries, { date: -Infinity, position: 0, type: 'solvency2.set', data: { portfolio, ...solvency2 } }];
}
