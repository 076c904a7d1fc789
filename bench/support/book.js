// Generated books. The same arguments always give the same events.
import { dayText, parseDay } from '#market';

export const START = parseDay('2024-01-02');
const TENORS = ['1M', '3M', '6M', '1Y', '2Y', '3Y', '5Y', '7Y', '10Y', '20Y', '30Y'];
const PAR_PCT = [5.3, 5.25, 5.1, 4.8, 4.4, 4.2, 4.0, 4.0, 4.05, 4.3, 4.2];
const LONGEST_DAYS = 30 * 365;

/** A whole number below a bound that looks random, and depends on the key alone. */
function scatter(key, bound) {
  const mixed = Math.imul(key ^ (key >>> 16), 0x45d9f3b);
  const twice = Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b);
  return ((twice ^ (twice >>> 16)) >>> 0) % bound;
}

export const bondId = (index) => `XS${String(index).padStart(10, '0')}`;

/** The nth tick of the par curve. Unless a day is given, each tick is a day later. */
export function tick(count, day = START + count) {
  const points = TENORS.map((tenor, key) => ({
    tenor,
    ratePct: +(PAR_PCT[key] + 0.3 * Math.sin(count / 9 + key / 7)).toFixed(3),
  }));
  const data = { curve: 'UST', currency: 'USD', date: dayText(day), kind: 'par', points };
  return { id: `tick-${count}`, type: 'curve.published', data };
}

/** Maturities fall on any day from two to thirty years out, so that nearly every day has a flow. */
export function bond(index) {
  const data = {
    instrument: bondId(index),
    kind: 'bond',
    currency: 'USD',
    couponPct: 1 + scatter(3 * index, 40) / 8,
    maturity: dayText(START + 730 + scatter(3 * index + 1, LONGEST_DAYS - 730)),
    spreadBp: scatter(3 * index + 2, 200),
  };
  return { id: `bond-${index}`, type: 'instrument.defined', data };
}

export const faceOf = (index) => 100_000 * (5 + scatter(index, 20));

export const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);

/** Opens a portfolio that holds some bonds and owes a monthly run-off of about their value. */
export function fund(portfolio, bonds) {
  const [date, face] = [dayText(START), bonds.reduce((sum, index) => sum + faceOf(index), 0)];
  const positions = bonds.map((index) => ({ instrument: bondId(index), quantity: String(faceOf(index)) }));
  const cashflows = range(600, 1).map((month) => ({
    date: dayText(START + Math.round(month * 30.4375)),
    amount: (0.0045 * face * 0.997 ** month).toFixed(2),
  }));
  const limits = { durationGap: 0.2, keyRateGap: 0.2, minConvexityGap: 0 };
  return [
    ['portfolio.opened', { currency: 'USD', curve: 'UST' }],
    ['holdings.stated', { date, cash: String(face / 10), positions }],
    ['liabilities.set', { block: 'annuities', date, cashflows }],
    ['policy.set', { limits, universe: [] }],
  ].map(([type, data]) => ({ id: `${portfolio}-${type}`, type, data: { portfolio, ...data } }));
}

/** A curve, some bonds, and the portfolio `fund`, which holds them all. */
export function openingEvents(bondCount) {
  return [tick(0), ...range(bondCount).map(bond), ...fund('fund', range(bondCount))];
}

/** The nth trade: a purchase or a smaller sale of one of the bonds, two days before it settles. */
export function trade(count, bondCount, day, portfolio = 'fund') {
  const lots = 1 + scatter(4 * count + 1, 30);
  const data = {
    portfolio,
    tradeId: `T${count}`,
    instrument: bondId(scatter(4 * count, bondCount)),
    quantity: String(count % 3 === 0 ? -100 * lots : 1_000 * lots),
    price: (85 + scatter(4 * count + 2, 2_500) / 100).toFixed(2),
    tradeDate: dayText(day),
    settleDate: dayText(day + 2),
    fees: (scatter(4 * count + 3, 2_000) / 100).toFixed(2),
  };
  return { id: `trade-${count}`, source: 'oms', type: 'trade.booked', data };
}

const BUSY_DAYS = 250;

/** A log of so many events: the opening book, then 250 days that each have a tick and a share of the trades. */
export function* history(eventCount, bondCount) {
  const opening = openingEvents(bondCount);
  yield* opening;
  const tradeCount = eventCount - opening.length - BUSY_DAYS;
  for (let day = 1, count = 0; day <= BUSY_DAYS; day++) {
    yield tick(day);
    while (count < (tradeCount * day) / BUSY_DAYS) yield trade(count++, bondCount, START + day);
  }
}

export const LAST_BUSY_DAY = START + BUSY_DAYS;

export function* batches(events, size) {
  let batch = [];
  for (const event of events) {
    if (batch.push(event) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
