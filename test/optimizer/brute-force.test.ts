import { liabilities, statement } from '../support/events.js';
import {
  aiming,
  discount,
  expectBooksAsProposed,
  forEachSolver,
  fund,
  inYears,
  loosened,
  proposed,
  seeded,
  strip,
  TODAY,
} from './support.js';

const LOT = 100_000;

/** Four strips on a flat curve, so that every figure has a closed form that owes nothing to the risk engine. */
function smallBook(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const bonds = [2, 7, 15, 28].map((years) => ({
    years,
    held: pick(0, 0, 40_000, 200_000, 250_000, 430_000, 700_000),
    cap: pick(150_000, 400_000, 650_000, 900_000),
    costBp: 1 + Math.floor(random() * 20),
    lot: pick(LOT, LOT, 2 * LOT),
  }));
  const targets = {
    durationGap: pick(0.05, 0.2, 0.6),
    ...pick({}, { minConvexityGap: -10 }, { minConvexityGap: 5 }),
    ...pick({}, { minCash: '50000' }),
  };
  return { bonds, targets, cash: pick(0, 60_000, 300_000), owed: { years: pick(6, 9, 12), amount: pick(6e5, 9e5) } };
}

function sceneOf({ bonds, cash, owed }, targets) {
  return fund(
    bonds.map(({ years }) => strip(years)),
    statement(TODAY, cash, Object.fromEntries(bonds.filter(({ held }) => held).map((b) => [`Z${b.years}`, b.held]))),
    liabilities(TODAY, { [inYears(owed.years)]: owed.amount }),
    aiming(
      targets,
      bonds.map(({ years, costBp, lot, cap }) => ({ instrument: `Z${years}`, costBp, lot, maxQuantity: cap })),
    ),
  );
}

function allowedTrades({ held, cap, lot }) {
  const trades = new Set([0, -held + 0]);
  for (let size = lot; size <= held; size += lot) trades.add(-size);
  for (let size = lot; held + size <= cap; size += lot) trades.add(size);
  return [...trades];
}

function everyOutcome({ bonds, cash, owed }) {
  const lists = bonds.reduce((all, b) => all.flatMap((list) => allowedTrades(b).map((q) => [...list, q])), [[]]);
  return lists.map((trades) => {
    const total = (of) => bonds.reduce((sum, b, index) => sum + discount(b.years) * of(b, trades[index]), 0);
    const cost = total((b, quantity) => (Math.abs(quantity) * b.costBp) / 10_000);
    const left = cash - cost - total((_b, quantity) => quantity);
    const assets = left + total((b, quantity) => b.held + quantity);
    const gap = (power) =>
      (total((b, q) => (b.held + q) * b.years ** power) - owed.amount * discount(owed.years) * owed.years ** power) /
      assets;
    return { cost, cash: left, durationGap: Math.abs(gap(1)), convexityGap: gap(2) };
  });
}

const meeting = (book, { durationGap, minConvexityGap = -Infinity, minCash = 0 }) =>
  everyOutcome(book).filter(
    (each) => each.durationGap <= durationGap && each.convexityGap >= minConvexityGap && each.cash >= Number(minCash),
  );

const books = Array.from({ length: 80 }, (_, seed) => ({ seed, ...smallBook(seed) }));
const feasible = books.filter((book) => meeting(book, book.targets).length > 0);
const infeasible = books.filter((book) => !feasible.includes(book));

forEachSolver('$name against every list of trades', (solver) => {
  test.each(feasible)('book $seed gets the least cost, in trades that are allowed', (book) => {
    const least = Math.min(...meeting(book, book.targets).map(({ cost }) => cost));
    const scene = sceneOf(book, book.targets);
    const draft = proposed(scene, solver);
    if (least === 0) return expect(draft.status).toBe('unneeded');
    expect(Math.abs(draft.cost - least)).toBeLessThanOrEqual(0.02 + 1e-4 * least);
    for (const { instrument, quantity } of draft.trades) {
      expect(allowedTrades(book.bonds.find(({ years }) => instrument === `Z${years}`))).toContain(Number(quantity));
    }
    expectBooksAsProposed(scene, draft, book.targets);
  });

  test.each(infeasible)('book $seed is infeasible, and its loosening is enough and needed', (book) => {
    const { status, conflict } = proposed(sceneOf(book, book.targets), solver);
    expect(status).toBe('infeasible');
    const enough = loosened(book.targets, conflict);
    expect(meeting(book, enough).length).toBeGreaterThan(0);
    expect(proposed(sceneOf(book, enough), solver).status).not.toBe('infeasible');
    expect(meeting(book, loosened(book.targets, conflict, 0.95))).toEqual([]);
  });
});
