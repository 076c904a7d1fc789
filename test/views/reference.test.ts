import { execFileSync } from 'node:child_process';
import { addTenor, fitCurve, parseDay, smithWilsonDiscount } from '#market';
import { factOf } from '#portfolio';
import { solvency2Shock } from '#risk';
import { given } from '../support/given.js';
import { describeWithReference, REFERENCE } from '../support/reference.js';
import { flowEvents, look, parCurve } from './support.js';

const python = (what, ...more) =>
  JSON.parse(
    execFileSync('/usr/bin/python3', ['-B', 'test/views/reference.py', what, REFERENCE, ...more], { encoding: 'utf8' }),
  );

describeWithReference("EIOPA's euro curves of 31 December 2022", () => {
  const date = '2022-12-31';
  let eiopa, discount;
  beforeAll(() => {
    eiopa = python('eiopa');
    const years = eiopa.qb.map((_weight, index) => index + 1);
    discount = smithWilsonDiscount({
      ultimate: Math.log1p(eiopa.ufrPct / 100),
      alpha: eiopa.alpha,
      years,
      weights: eiopa.qb,
    });
  });
  const worstBp = (published, rateAt) =>
    1e4 * Math.max(...published.map((rate, index) => Math.abs(rateAt(index + 1) - rate)));

  test('the basic curve comes from its calibration vector', () => {
    expect(worstBp(eiopa.base, (years) => discount(years) ** (-1 / years) - 1)).toBeLessThan(0.1);
  });

  test.each([true, false])('it comes from a publication of its 14 swap rates, with alpha given: %s', (isGiven) => {
    const annuity = (years) => (years === 0 ? 0 : discount(years) + annuity(years - 1));
    const swaps = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 20].map((years) => [
      `${years}Y`,
      (100 * (1 - discount(years))) / annuity(years),
    ]);
    const extrapolation = { method: 'smith-wilson', ufrPct: eiopa.ufrPct, ...(isGiven && { alpha: eiopa.alpha }) };
    const { type, data } = parCurve(date, Object.fromEntries(swaps), { frequency: 1, extrapolation });
    const curve = fitCurve(factOf(type, data).data);
    const error = worstBp(
      eiopa.base,
      (years) => curve.discount(addTenor(parseDay(date), `${years}Y`)) ** (-1 / years) - 1,
    );
    expect(error).toBeLessThan(0.1);
  });

  test.each(['up', 'down'])('the %s curve comes from the basic one', (direction) => {
    const shock = solvency2Shock('2016', direction);
    expect(worstBp(eiopa[direction], (years) => shock(discount(years) ** (-1 / years) - 1, years))).toBeLessThan(0.1);
    expect(worstBp(eiopa[direction], (years) => shock(eiopa.base[years - 1], years))).toBeLessThan(0.1);
  });
});

describeWithReference('the Treasury curves of 2021 to 2025', () => {
  test('historical value at risk and each of its exceptions are as NumPy finds them', () => {
    const held = [
      [2, 30e6],
      [5, 40e6],
      [10, 50e6],
    ];
    const owed = [
      [7, 30e6],
      [15, 60e6],
      [25, 70e6],
    ];
    const expected = python('treasury', JSON.stringify([...held, ...owed.map(([years, amount]) => [years, -amount])]));
    const scene = given(
      expected.curves.map(([date, rates]) => parCurve(date, rates)),
      flowEvents(held, owed, { date: expected.curves.at(-1)[0] }),
    );
    expect(look(scene, 'value-at-risk', { method: 'historical' }).methods[0].valueAtRisk).toBeCloseTo(
      expected.valueAtRisk,
      2,
    );
    const report = look(scene, 'var-backtest');
    expect(report.days).toBe(expected.curves.length - 251);
    expect(report.exceptions.map(({ date }) => date)).toEqual(expected.exceptions);
  });
});
