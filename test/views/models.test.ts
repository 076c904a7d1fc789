import { revalue, surplusProfile } from '#risk';
import { DAY } from '../overlays/support.js';
import * as e from '../support/events.js';
import { given } from '../support/given.js';
import { codesOf, look } from './support.js';

const term = { start: DAY, maturity: '2028-01-15' };
const scene = given(
  e.opened({ swapCurve: 'OIS', liabilityCurve: 'AA' }),
  ['USD', 'OIS', 'AA'].map((curve, index) => e.curveOn(DAY, 4 + index / 4, { curve })),
  e.swaption('swaption', 'payer', 4, '2025-07-15', '2035-07-15'),
  e.defined('cap', 'cap', { ...term, faceValue: '100000', strikePct: 4, volBp: 80 }),
  e.defined('note', 'floatingRateNote', { ...term, floating: 'overnight', marginBp: 50, spreadBp: 90 }),
  e.defined('share', 'equity', { duration: 4 }),
  e.pool('pool', DAY, '2030-01-15'),
  e.quote('share', DAY, '100'),
  e.statement(DAY, '1000000', { swaption: 10, cap: 10, note: 2e6, share: 1e6, pool: 3e6 }),
  e.annuities(DAY, '5000000', '2031-07-15', { marginPct: 2 }),
);
const [risk, valuation] = [scene.risk(), scene.valuation()];

test("the moments of pools, floaters, shares, options and annuities agree with the risk report's", () => {
  const { assets, liabilities } = look(scene, 'durations');
  expect(assets.d1).toBeCloseTo(risk.assets.duration, 5);
  expect(liabilities.d1).toBeCloseTo(risk.liabilities.duration, 5);
  expect(
    look(scene, 'key-rates')
      .convexityMatrix.flat()
      .reduce((a, b) => a + b),
  ).toBeCloseTo(risk.convexityGap, 1);
});

test("their Shiu's sum is what revaluation gives", () => {
  const at = (size) => revalue(valuation, (years) => size * Math.max(0, 1 - 2 / years)).surplus;
  expect(surplusProfile(valuation).shiuSums([2])[0] / ((at(-1e-6) - at(1e-6)) / 2e-6)).toBeCloseTo(1, 5);
});

test('a shifted curve changes all but the share as stress does, and says how much that leaves out', () => {
  const [{ surplus }] = look(scene, 'stress', { scenarios: 'parallel+150' }).scenarios;
  const supposed = look(scene, 'risk', { whatIf: { shift: { parallelBp: 150 } } });
  expect(supposed.surplus).toBeCloseTo(surplus + 100e6 * 4 * 0.015, 0);
  expect(supposed.warnings).toContainEqual({
    code: 'differs-from-stress',
    message: expect.stringContaining('6000000 higher'),
  });
});

test('they drift smoothly, and the views of cash say what they leave out', () => {
  const { steps } = look(scene, 'drift');
  for (const [month, { surplus }] of steps.slice(1).entries()) {
    expect(Math.abs(surplus - steps[month].surplus)).toBeLessThan(50_000);
  }
  for (const view of ['liquidity', 'maturity-gap']) expect(codesOf(look(scene, view))).toContain('flows-not-certain');
});
