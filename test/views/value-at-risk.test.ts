import { dayText, parseDay } from '#market';
import { deviationOf, empiricalTail, exceptionTest, normalLoss, normalQuantile, varianceKeepingShare } from '#risk';
import { curveOn } from '../support/events.js';
import { given, refusalOf } from '../support/given.js';
import { flowEvents, look, TODAY } from './support.js';

describe("Hull's examples, which round the quantile to 2.33", () => {
  const hull = (deviation, days) =>
    (normalLoss(deviation * Math.sqrt(days), 0.99).valueAtRisk * 2.33) / 2.3263478740408408;

  test('one holding, two holdings and two factors', () => {
    expect(hull(deviationOf([10e6], [[0.02 ** 2]]), 10)).toBeCloseTo(1_473_621, 0);
    const joint = 0.3 * 0.02 * 0.01;
    const both = deviationOf(
      [10e6, 5e6],
      [
        [0.02 ** 2, joint],
        [joint, 0.01 ** 2],
      ],
    );
    expect(both).toBeCloseTo(220_227, 0);
    expect(hull(both, 10)).toBeCloseTo(1_622_657, 0);
    const factors = deviationOf(
      [-0.08, -4.4],
      [
        [17.49 ** 2, 0],
        [0, 6.05 ** 2],
      ],
    );
    expect([factors.toFixed(2), hull(factors, 1).toFixed(1)]).toEqual(['26.66', '62.1']);
  });

  test('a flow at 6.5 years maps 0.074 of itself to 5 years', () => {
    expect(varianceKeepingShare(0.005, 0.0058, 0.6, 0.75)).toBeCloseTo(0.074, 3);
    expect(varianceKeepingShare(0.0058, 0.005, 0.6, 0.25)).toBeCloseTo(0.926, 3);
  });
});

test('the normal quantile and shortfall are those of the tables', () => {
  expect(normalQuantile(0.995)).toBeCloseTo(2.5758293035489, 11);
  expect(normalQuantile(0.9999)).toBeCloseTo(3.7190164854557, 9);
  expect(normalLoss(1, 0.975).expectedShortfall).toBeCloseTo(2.3378, 4);
});

test('the tail is the 5 worst of 500, and the 2.5 worst of 250', () => {
  const upTo = (count) => Array.from({ length: count }, (_none, index) => index + 1);
  expect(empiricalTail(upTo(500), 0.99)).toEqual({ valueAtRisk: 496, expectedShortfall: 498 });
  expect(empiricalTail(upTo(250), 0.99)).toEqual({ valueAtRisk: 248, expectedShortfall: (250 + 249 + 124) / 2.5 });
});

test("Basel's zones turn at 5 and 10 exceptions in 250 days, and Kupiec accepts 5 to 16 in 1,000", () => {
  expect([0, 4, 5, 9, 10].map((count) => exceptionTest(250, count, 0.99).zone)).toEqual([
    'green',
    'green',
    'yellow',
    'yellow',
    'red',
  ]);
  expect([4, 5, 16, 17].map((count) => exceptionTest(1000, count, 0.99).kupiecPValue > 0.05)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

describe('a ten-year strip, on a flat curve that moves in parallel', () => {
  const moves = Array.from({ length: 130 }, (_none, day) => 5e-4 * Math.sin(day * day) * (day === 120 ? 9 : 1));
  const rates = moves.reduce((path, move) => [...path, path.at(-1) + move], [0.03]);
  const dateOf = (day) => dayText(parseDay(TODAY) - 130 + day);
  const curves = rates.map((rate, day) => curveOn(dateOf(day), 100 * rate));
  const scene = given(curves, flowEvents([[10 + 130 / 365, 1e6]], [[1, 0]], { date: dateOf(0) }));
  const value = 1e6 * Math.exp(-10 * rates.at(-1));
  const byMethod = (options) =>
    Object.fromEntries(
      look(scene, 'value-at-risk', { window: '100', ...options }).methods.map((row) => [row.method, row]),
    );

  test('every method agrees with the closed form', () => {
    const window = moves.slice(-100);
    const mean = window.reduce((a, b) => a + b) / 100;
    const deviation = Math.sqrt(window.reduce((sum, move) => sum + (move - mean) ** 2, 0) / 99);
    const normal = 2.3263478740408408 * 10 * value * deviation * 2;
    const found = byMethod({ horizonDays: '4', paths: '20000' });
    expect(found.historical.valueAtRisk).toBeCloseTo(-2 * value * Math.expm1(-10 * Math.max(...window)), 4);
    for (const method of ['variance-covariance', 'principal-components', 'cash-flow-mapping']) {
      expect(found[method].valueAtRisk).toBeCloseTo(normal, 3);
    }
    // Three standard errors of this quantile in 20,000 draws are 3.4%.
    expect(Math.abs(found['monte-carlo'].valueAtRisk / (-value * Math.expm1(-normal / value)) - 1)).toBeLessThan(0.034);
  });

  test('Monte Carlo repeats for a seed, and differs for another', () => {
    const run = (seed) => byMethod({ method: 'monte-carlo', paths: '200', seed })['monte-carlo'].valueAtRisk;
    expect(run('7')).toBe(run('7'));
    expect(run('7')).not.toBe(run('8'));
  });

  test.each(['present', 'held'])(
    'the back-test of the %s book finds the days that rose more than their window',
    (book) => {
      const beyond = (day) => moves[day] > moves.slice(day - 20, day).sort((a, b) => b - a)[1];
      const expected = moves.flatMap((_move, day) => (day >= 20 && beyond(day) ? [dateOf(day + 1)] : []));
      const report = look(scene, 'var-backtest', { window: '20', confidencePct: '90', book });
      expect(expected.length).toBeGreaterThan(5);
      expect(report).toMatchObject({
        days: 110,
        expectedExceptions: 11,
        exceptions: expected.map((date) => ({ date })),
      });
    },
  );

  test('too little history says how much is needed', () => {
    expect(refusalOf(() => look(scene, 'value-at-risk')).message).toMatch(
      /needs 250 daily changes.*has 130\. Publish 120 more/,
    );
    expect(refusalOf(() => byMethod({ asOf: dateOf(60) })).message).toContain('has 60');
    expect(refusalOf(() => byMethod({ confidencePct: '99.5' })).message).toContain('at least 200');
    expect(refusalOf(() => look(scene, 'var-backtest', { window: '100', from: dateOf(50) })).message).toContain(
      dateOf(101),
    );
  });

  test("a month's move is not a day's", () => {
    const monthly = given(
      curves.filter((_curve, day) => day % 10 === 0),
      flowEvents([[10, 1]], [[1, 1]]),
    );
    expect(refusalOf(() => look(monthly, 'value-at-risk')).message).toContain('has 0');
  });
});
