import { loadSolver, propose, SOLVER_NAMES } from '#optimizer';
import { bond, curveOn, event, opened, policy, trade } from '../support/events.js';
import { given } from '../support/given.js';

export const TODAY = '2025-01-01';
export const RATE = 0.04;

export const solvers = await Promise.all(SOLVER_NAMES.map(loadSolver));
export const forEachSolver = describe.each(solvers);

/** The date a number of 365-day years from today, so that a flow's duration is exactly that number. */
export const inYears = (years) => new Date(Date.parse(TODAY) + years * 365 * 86_400_000).toISOString().slice(0, 10);
export const discount = (years) => Math.exp(-RATE * years);
export const strip = (years, more = {}) => bond(`Z${years}`, 0, inYears(years), more);
export const fund = (...events) => given(opened(), curveOn(TODAY), ...events);
export const aiming = (targets, universe, more = {}) => policy({}, universe, { targets, ...more });

export const proposed = (scene, solver) => propose(scene.ledger, 'fund', solver);
export const quantitiesIn = ({ trades }) => Object.fromEntries(trades.map((each) => [each.instrument, each.quantity]));

/** The events that book a draft as proposed. */
export function fillsOf({ instruments, trades, date, position, portfolio }) {
  return [
    ...instruments.map((data) => event('instrument.defined', data)),
    ...trades.map(({ instrument, quantity, price, cost }, index) =>
      trade(`fill-${position}-${index}`, instrument, quantity, price, date, { portfolio, fees: cost }),
    ),
  ];
}

export function expectMeets({ durationGap, keyRates, convexityGap, assets }, targets) {
  const rounding = 1e-9;
  expect(Math.abs(durationGap)).toBeLessThanOrEqual((targets.durationGap ?? Infinity) + rounding);
  for (const { gap } of keyRates)
    expect(Math.abs(gap)).toBeLessThanOrEqual((targets.keyRateGap ?? Infinity) + rounding);
  expect(convexityGap).toBeGreaterThanOrEqual((targets.minConvexityGap ?? -Infinity) - rounding);
  expect(assets.cash).toBeGreaterThanOrEqual(Number(targets.minCash ?? 0));
}

/** Books a draft, and checks that this gives its `after`, and that it meets the targets. */
export function expectBooksAsProposed(scene, draft, targets) {
  expect(draft.status).toBe('proposed');
  expect(scene.risk()).toEqual(draft.before);
  expect({ ...scene.when(fillsOf(draft)).risk(), position: draft.position }).toEqual(draft.after);
  expectMeets(draft.after, targets);
  expect(draft.cost).toBeCloseTo(
    draft.trades.reduce((sum, { cost }) => sum + cost, 0),
    2,
  );
  expect(draft.lowerBound).toBeLessThanOrEqual(draft.cost);
}

/** The targets, with a share of each loosening that a conflict asks for. */
export function loosened(targets, conflict, share = 1) {
  const moved = conflict.map(({ limit, needed }) => {
    const target = Number(targets[limit] ?? 0) + share * (limit.startsWith('min') ? -needed : needed);
    return [limit, limit === 'minCash' ? target.toFixed(2) : target];
  });
  return { ...targets, ...Object.fromEntries(moved) };
}

/** Repeatable numbers between 0 and 1. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}
