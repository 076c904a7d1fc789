// A small book of strips on a flat curve, with every limit's figure in closed form. Nothing here calls the engine.
import { curveOn, event, liabilities, policy, statement } from '../support/events.js';
import { fund, inYears, RATE, seeded, strip, TODAY } from '../optimizer/support.js';

export const KEYS = ['2Y', '10Y', '30Y'];
const yearsTo = (date, from = TODAY) => (Date.parse(date) - Date.parse(from)) / 86_400_000 / 365;
const KEY_YEARS = ['2027-01-01', '2035-01-01', '2055-01-01'].map((date) => yearsTo(date));
const sum = (list, of) => list.reduce((total, each, index) => total + of(each, index), 0);

const STRIPS = [
  { years: 2, issuer: 'State', sector: 'Public', rating: 'AAA', spreadBp: 0, bookPrice: 95 },
  { years: 7, issuer: 'Rail', sector: 'Transport', rating: 'A', spreadBp: 60, bookPrice: 80 },
  { years: 15, issuer: 'Port', sector: 'Transport', rating: 'BBB', spreadBp: 120, bookPrice: 40 },
  { years: 28, issuer: 'State', sector: 'Public', rating: 'A', spreadBp: 20, bookPrice: 45 },
];

export function smallBook(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const bonds = STRIPS.map((terms) => ({
    ...terms,
    held: pick(0, 100_000, 250_000, 400_000, 600_000),
    cap: pick(500_000, 700_000),
    costBp: 1 + Math.floor(random() * 20),
    lot: 100_000,
  }));
  const owed = [4, pick(9, 12), 20].map((years) => ({ years, amount: pick(1e5, 2e5, 3e5) }));
  return { bonds, owed, cash: pick(20_000, 150_000, 300_000) };
}

const drawn = seeded(7);
const HISTORY = Array.from({ length: 11 }, (_none, day) => ({
  date: `2024-12-${10 + day}`,
  short: Number((3.5 + drawn()).toFixed(2)),
  long: Number((3.8 + 0.4 * drawn()).toFixed(2)),
}));

export const CURVE_HISTORY = HISTORY.map(({ date, short, long }) =>
  curveOn(date, 0, {
    points: [
      { tenor: '1Y', ratePct: short },
      { tenor: '10Y', ratePct: long },
    ],
  }),
);

function pastZero({ date, short, long }, years) {
  const tenYears = yearsTo(date.replace('2024', '2034'), date);
  return (short + ((10 * long - short) * (years - 1)) / (tenYears - 1)) / 100 / years;
}

export function sceneOf({ bonds, owed, cash }, limits, more = {}) {
  const universe = bonds.map(({ years, costBp, lot, cap }) => ({
    instrument: `Z${years}`,
    costBp,
    lot,
    maxQuantity: cap,
  }));
  return fund(
    CURVE_HISTORY,
    bonds.map(({ years, issuer, sector, rating, spreadBp }) => strip(years, { issuer, sector, rating, spreadBp })),
    statement(TODAY, cash, Object.fromEntries(bonds.filter(({ held }) => held).map((b) => [`Z${b.years}`, b.held]))),
    liabilities(TODAY, Object.fromEntries(owed.map(({ years, amount }) => [inYears(years), amount]))),
    event('scenario.set', { portfolio: 'fund', scenario: 'slump', parallelBp: -150 }),
    policy(limits, universe, { keyRates: KEYS, targets: limits, ...more }),
  );
}

export function everyTradeList({ bonds }) {
  const allowed = ({ held, cap, lot }) => {
    const trades = new Set([0, 0 - held]);
    for (let size = lot; size <= held; size += lot) trades.add(-size);
    for (let size = lot; held + size <= cap; size += lot) trades.add(size);
    return [...trades];
  };
  return bonds.reduce((all, bond) => all.flatMap((list) => allowed(bond).map((each) => [...list, each])), [[]]);
}

/** The book once a quantity of each strip is traded. */
export function traded({ bonds, owed, cash }, quantities) {
  const lines = bonds.map((bond, index) => {
    const [unit, bought] = [Math.exp(-(RATE + bond.spreadBp / 1e4) * bond.years), quantities[index]];
    return { ...bond, unit, bought, amount: bond.held + bought, value: unit * (bond.held + bought) };
  });
  const debts = owed.map(({ years, amount }) => ({ years, amount: -amount, value: -amount * Math.exp(-RATE * years) }));
  const cost = sum(lines, ({ unit, bought, costBp }) => (unit * Math.abs(bought) * costBp) / 1e4);
  const left = cash - cost - sum(lines, ({ unit, bought }) => unit * bought);
  return {
    lines,
    debts,
    flows: [...lines, ...debts],
    cost,
    cash: left,
    assets: left + sum(lines, ({ value }) => value),
  };
}

export const moment = (flows, weigh) => sum(flows, ({ years, value }) => value * weigh(years));
export const gap = ({ flows, assets }, power = 1) => moment(flows, (years) => years ** power) / assets;
export const loss = ({ flows }, shift) => moment(flows, (years) => 1 - Math.exp(-shift(years) * years));

function keyWeight(key, years) {
  const [before, peak, after] = [key - 1, key, key + 1].map((index) => KEY_YEARS[index]);
  const foot = years < peak ? before : after;
  return foot === undefined ? 1 : Math.max(0, (years - foot) / (peak - foot));
}

export const keyGap = ({ flows, assets }, key) => moment(flows, (years) => years * keyWeight(key, years)) / assets;

/** By bisection on Sylvester's criterion. The matrix is tridiagonal. */
export function leastEigenvalue({ flows, assets }) {
  const cell = (row, column) => moment(flows, (t) => t * t * keyWeight(row, t) * keyWeight(column, t)) / assets;
  const [a, b, c, d, e] = [cell(0, 0), cell(1, 1), cell(2, 2), cell(0, 1), cell(1, 2)];
  let [low, high] = [-1e4, 1e4];
  for (let step = 0; step < 55; step++) {
    const x = (low + high) / 2;
    const minor = (a - x) * (b - x) - d * d;
    if (a > x && minor > 0 && minor * (c - x) > e * e * (a - x)) low = x;
    else high = x;
  }
  return low;
}

export const leastShiuSum = ({ flows, assets }) =>
  Math.min(...[0, ...flows.map(({ years }) => years)].map((u) => moment(flows, (t) => Math.max(t - u, 0)))) / assets;

const SOLVENCY_PCT = { 2: [70, 65], 4: [59, 50], 7: [49, 39], 9: [44, 33], 12: [37, 29], 15: [33, 27], 20: [26, 29] };
SOLVENCY_PCT[28] = [26 - (6 * 8) / 70, 29 - (9 * 8) / 70];

export function solvencyCapital(book) {
  const annual = Math.expm1(RATE);
  const up = (years) => Math.log1p(annual + Math.max(0.01, (annual * SOLVENCY_PCT[years][0]) / 100)) - RATE;
  const down = (years) => Math.log1p(annual * (1 - SOLVENCY_PCT[years][1] / 100)) - RATE;
  return Math.max(0, loss(book, up), loss(book, down));
}

/** At 75% over ten days, so that the tail is two and a half of them. */
export function expectedShortfall(book) {
  const [first, second, third] = HISTORY.slice(1)
    .map((day, index) => loss(book, (years) => pastZero(day, years) - pastZero(HISTORY[index], years)))
    .sort((a, b) => b - a);
  return (first + second + third / 2) / 2.5;
}

export const leastCash = ({ flows, cash }, through) =>
  Math.min(
    ...Array.from({ length: through + 1 }, (_none, year) => cash + sum(flows, (f) => (f.years <= year ? f.amount : 0))),
  );

export const sharePct = ({ lines, assets }, counts) =>
  (100 * sum(lines, (line) => (counts(line) ? line.value : 0))) / assets;
export const overLines = ({ lines }, of) => sum(lines, of);
