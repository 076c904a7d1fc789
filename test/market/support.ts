import { fitCurve, parseDay } from '#market';

export const SEEDED = { seed: 20240229, numRuns: 300 };

export function day(text) {
  const parsed = parseDay(text);
  if (parsed === undefined) throw new Error(`${text} is not a date`);
  return parsed;
}

export const curveOf = (quotes) => fitCurve({ ...quotes, date: day(quotes.date) });

export const points = (ratesByTenor) => Object.entries(ratesByTenor).map(([tenor, ratePct]) => ({ tenor, ratePct }));

export const flatCurve = (date, ratePct) =>
  curveOf({ date, kind: 'zero', compounding: 'continuous', points: points({ '1Y': ratePct }) });

export function expectWithin(tolerance, actual, expected) {
  const isWithin = Math.abs(actual - expected) <= tolerance;
  expect(isWithin ? expected : actual).toBe(expected);
}
