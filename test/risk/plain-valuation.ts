// The valuation rules, followed one lot and one flow at a time from the raw events, with risk by bump and reprice.
import Big from 'big.js';
import { day, discounting, fraction, periods, plusTenor, root, text } from './plain-market.js';

const EARLIEST = day('2023-12-01');
const DEFAULT_KEYS = '3M 6M 1Y 2Y 3Y 5Y 7Y 10Y 15Y 20Y 30Y 50Y'.split(' ');
const sum = (items, of) => items.reduce((total, item) => total + of(item), 0);
const ratio = ([days, basis]) => days / basis;
const latest = (facts) => facts.toSorted((a, b) => a.day - b.day || a.at - b.at).at(-1);

function factsOf(events, portfolio, asOf) {
  const lists = { curves: [], fixings: [], quotes: [], statements: [], movements: [], schedules: [] };
  const facts = { ...lists, terms: {}, redemptions: {}, trades: {} };
  events.forEach(({ type, data }, index) => {
    if ((data.portfolio ?? portfolio) !== portfolio) return;
    const fact = { ...data, data, at: index + 1, day: day(data.date ?? data.tradeDate) };
    const replacing = (table, key) => (table[key] = { ...fact, at: table[key]?.at ?? fact.at });
    const handlers = {
      'curve.published': () => {
        const old = facts.curves.find(({ ids }) => ids.includes(data.corrects));
        if (old) Object.assign(old, fact, { at: old.at, ids: [...old.ids, `e-${fact.at}`] });
        else facts.curves.push({ ...fact, ids: [`e-${fact.at}`] });
      },
      'curve.withdrawn': () =>
        (facts.curves = facts.curves.filter((c) => c.curve !== data.curve || c.day !== fact.day)),
      'fixing.published': () => facts.fixings.push(fact),
      'instrument.defined': () => (facts.terms[data.instrument] = data),
      'instrument.corrected': () => (facts.terms[data.instrument] = data),
      'instrument.redeemed': () => replacing(facts.redemptions, data.instrument),
      'price.quoted': () => facts.quotes.push(fact),
      'portfolio.opened': () => (facts.opened = data),
      'holdings.stated': () => facts.statements.push(fact),
      'trade.booked': () => replacing(facts.trades, data.tradeId),
      'trade.corrected': () => replacing(facts.trades, data.tradeId),
      'trade.cancelled': () => Reflect.deleteProperty(facts.trades, data.tradeId),
      'cash.moved': () => facts.movements.push(fact),
      'liabilities.set': () => facts.schedules.push(fact),
      'policy.set': () => (facts.keys = data.keyRates),
    };
    handlers[type]?.();
  });
  for (const name of ['trades', 'redemptions']) facts[name] = Object.values(facts[name]);
  for (const name of [...Object.keys(lists), 'trades', 'redemptions']) {
    facts[name] = facts[name].filter((fact) => fact.day <= asOf);
  }
  return facts;
}

const couponPeriods = (terms) => periods(day(terms.maturity), terms.frequency ?? 2, EARLIEST);

function accruedFraction(terms, on) {
  const period = couponPeriods(terms).find(({ end }) => end > on);
  if (on < period.end - (terms.exDividendDays ?? 0)) return fraction(terms, period, period.start, on);
  const [days, basis] = fraction(terms, period, on, period.end);
  return [-days, basis];
}

function bondFlows(terms, redemption) {
  const last = Math.min(redemption?.day ?? Infinity, day(terms.maturity));
  const coupons = couponPeriods(terms)
    .filter(({ start }) => start < last)
    .map((period) => {
      const paid = Math.min(period.end, last);
      const amount = (terms.couponPct / 100) * ratio(fraction(terms, period, period.start, paid));
      return { day: paid, amount, ex: Math.min(paid, period.end - (terms.exDividendDays ?? 0)) };
    });
  return [...coupons, { day: last, amount: redemption?.day === last ? redemption.price / 100 : 1, ex: last }];
}

function spreadOf(facts, terms, redemption) {
  const knownTo = (quote) => (redemption?.at < quote.at ? redemption : undefined);
  const isLive = (quote) => quote.day < bondFlows(terms, knownTo(quote)).at(-1).day;
  const quote = latest(facts.quotes.filter((q) => q.instrument === terms.instrument && isLive(q)));
  if (!quote) return (terms.spreadBp ?? 0) / 1e4;
  const curves = facts.curves.filter(({ curve }) => curve === facts.opened.curve);
  const sameDay = curves.filter((curve) => curve.day === quote.day).sort((a, b) => a.at - b.at);
  const tied =
    sameDay.findLast(({ at }) => at < quote.at) ?? sameDay[0] ?? latest(curves.filter((c) => c.day < quote.day));
  const dirty = quote.price / 100 + (terms.couponPct / 100) * ratio(accruedFraction(terms, tied.day));
  const flows = bondFlows(terms, knownTo(quote)).filter(({ ex }) => ex > tied.day);
  const discount = discounting(tied.data);
  const worth = (spread) =>
    sum(flows, (f) => f.amount * discount(f.day) * Math.exp((spread * (tied.day - f.day)) / 365));
  return root((spread) => worth(spread) - dirty, -1000, 1000);
}

function swapFlows(facts, terms, today, inForce) {
  const { floating = 'overnight', frequency = 1 } = terms;
  const legOf = (perYear) =>
    periods(day(terms.maturity), perYear, day(terms.start)).map(({ start, end }) => ({
      start: Math.max(start, day(terms.start)),
      end,
    }));
  const fixing = (on) => facts.fixings.findLast((f) => f.floating === floating && f.day === on);
  const growth = (from, to) => {
    if (fixing(from)) return 1 + ((fixing(from).ratePct / 100) * (to - from)) / 360;
    const discount = discounting(inForce(from).data);
    return discount(from) / discount(to);
  };
  const flows = legOf(frequency).map(({ start, end }) => ({
    day: end,
    ex: end,
    amount: ((terms.fixedPct / 100) * (end - start)) / 360,
  }));
  for (const { start, end } of legOf({ overnight: frequency, '3M': 4, '6M': 2 }[floating])) {
    let [grown, knownTo] = [1, start];
    if (floating === 'overnight')
      for (; knownTo < Math.min(end, today); knownTo++) grown *= growth(knownTo, knownTo + 1);
    else if (start < today || (start === today && fixing(start))) [grown, knownTo] = [growth(start, end), end];
    flows.push({ day: knownTo, ex: end, amount: -grown }, { day: end, ex: end, amount: 1 });
  }
  return flows;
}

function costOf(terms, { quantity, price, settleDate, tradeDate }) {
  if (terms.kind === 'swap') return 0;
  const [days, basis] = accruedFraction(terms, day(settleDate ?? tradeDate));
  const dirty = Big(price).times(basis).plus(Big(terms.couponPct).times(days));
  return Number(
    dirty
      .times(quantity)
      .div(100 * basis)
      .round(2),
  );
}

/** Each side's flows, with the discount factor that each is valued at. A flow on or before the valuation date is cash. */
function flowsOf(facts) {
  const inForce = (role, on) =>
    latest(facts.curves.filter((c) => c.curve === (facts.opened[role] ?? facts.opened.curve) && c.day <= on));
  const today = inForce('curve', Infinity).day;
  const statement = latest(facts.statements) ?? { day: -Infinity, cash: 0, positions: [] };
  const follows = (fact) => fact.day > statement.day || (fact.day === statement.day && fact.at > statement.at);
  const trades = facts.trades.filter(follows);
  let cash = Number(statement.cash) + sum(facts.movements.filter(follows), ({ amount }) => Number(amount));
  cash -= sum(trades, (trade) => costOf(facts.terms[trade.instrument], trade) + Number(trade.fees ?? 0));

  const [assets, liabilities] = [[], []];
  const add = (side, on, amount, role, spread) => {
    const discount = discounting(inForce(role, today).data);
    const factor = (discount(on) / discount(today)) * Math.exp((spread * (today - on)) / 365);
    side.push({ on, amount, factor });
  };
  for (const lot of [...statement.positions, ...trades]) {
    const terms = facts.terms[lot.instrument];
    const isBond = terms.kind === 'bond';
    const redemption = facts.redemptions.find(({ instrument }) => instrument === lot.instrument);
    const flows = isBond
      ? bondFlows(terms, redemption)
      : swapFlows(facts, terms, today, (on) => inForce('swapCurve', on));
    const spread = isBond && flows.at(-1).day > today ? spreadOf(facts, terms, redemption) : 0;
    for (const flow of flows) {
      const due = isBond ? flow.day : flow.ex;
      if (lot.tradeId ? flow.ex <= day(lot.settleDate ?? lot.tradeDate) : due <= statement.day) continue;
      if (due <= today) cash += flow.amount * lot.quantity;
      else add(assets, flow.day, flow.amount * lot.quantity, isBond ? 'curve' : 'swapCurve', spread);
    }
  }
  let owed = [];
  for (const { block, day: from, cashflows, spreadBp = 0 } of facts.schedules) {
    const given = cashflows.map(({ date, amount }) => ({ block, on: day(date), amount: Number(amount), spreadBp }));
    owed = [...owed.filter((f) => f.block !== block || f.on <= from), ...given.filter(({ on }) => on > from)];
  }
  for (const { on, amount, spreadBp } of owed.filter((flow) => flow.on > statement.day)) {
    if (on <= today) cash -= amount;
    else add(liabilities, on, amount, 'liabilityCurve', spreadBp / 1e4);
  }
  return { today, cash, assets, liabilities };
}

function triangle(keyDays, key, on) {
  const [before, peak, after] = [keyDays[key - 1], keyDays[key], keyDays[key + 1]];
  if (on <= peak) return before === undefined ? 1 : Math.max(0, (on - before) / (peak - before));
  return after === undefined ? 1 : Math.max(0, (after - on) / (after - peak));
}

/** Values, and their changes in currency. `gross` is the size of what was added up, which sets the rounding. */
export function plainValuation(events, portfolio, asOf) {
  const facts = factsOf(events, portfolio, asOf ? day(asOf) : Infinity);
  const { today, cash, assets, liabilities } = flowsOf(facts);
  const keys = facts.keys ?? DEFAULT_KEYS;
  const keyDays = keys.map((tenor) => plusTenor(today, tenor));
  const measured = (flows, held) => {
    const worth = (shift) => sum(flows, (f) => f.amount * f.factor * Math.exp((shift(f.on) * (today - f.on)) / 365));
    const slope = (shape) => (worth((on) => -1e-6 * shape(on)) - worth((on) => 1e-6 * shape(on))) / 2e-6;
    return {
      value: held + worth(() => 0),
      gross: 1e6 + Math.abs(held) + sum(flows, ({ amount, factor }) => Math.abs(amount * factor)),
      slope: slope(() => 1),
      curvature: (worth(() => 2e-5) + worth(() => -2e-5) - 2 * worth(() => 0)) / 4e-10,
      keySlopes: keys.map((_tenor, key) => slope((on) => triangle(keyDays, key, on))),
    };
  };
  return { date: text(today), cash, keys, assets: measured(assets, cash), liabilities: measured(liabilities, 0) };
}
