// The parts of a generated fund that is held in memory, with no service and no log.
import { addMonths, dayText, parseDay } from '#market';
import { decide, evolve, readSubmission } from '#portfolio';

export const OPENING = '2025-01-15';
export const FUND = { portfolio: 'fund', currency: 'USD', curve: 'USD' };

const RATES_PCT = { '6M': 4.7, '1Y': 4.5, '2Y': 4.2, '5Y': 4, '10Y': 4.2, '20Y': 4.6, '30Y': 4.5 };

/** Repeatable numbers between 0 and 1. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
}

export const inMonths = (months) => dayText(addMonths(parseDay(OPENING), months));

/** The data of a curve.published event. */
export function curveOn(date, movePct = 0) {
  const points = Object.entries(RATES_PCT).map(([tenor, ratePct]) => ({ tenor, ratePct: ratePct + movePct }));
  return { curve: FUND.curve, currency: FUND.currency, date, kind: 'zero', compounding: 'continuous', points };
}

/** Folds one event in as the service does, and gives what it changed. */
export function record(ledger, type, data) {
  const position = ledger.position + 1;
  const { id, source, fact } = readSubmission({ id: `e-${position}`, type, data });
  const stamp = { position, id, source, recordedAt: '2030-01-01T00:00:00.000Z', actor: 'bench' };
  decide(ledger, fact, stamp);
  return evolve(ledger, fact, stamp);
}
