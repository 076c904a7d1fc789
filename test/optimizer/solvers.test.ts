import { activityOf, costOf } from '#optimizer';
import { firstStable } from '../../libs/optimizer/src/solvers/answer.js';
import { refusalOf } from '../support/given.js';
import { forEachSolver, seeded, solvers } from './support.js';

const column = (cost, upper = Infinity, isInteger = false) => ({ cost, upper, isInteger });
const row = (coefficients, upper) => ({ columns: [...coefficients.keys()], coefficients, upper });
const model = (columns, rows) => ({ columns, rows, fixedCost: 0 });

function seededModel(seed, width) {
  const random = seeded(seed);
  const columns = Array.from({ length: width }, () =>
    column(0.1 + random(), random() < 0.2 ? Infinity : (60 * random()) / width),
  );
  // Pairs of opposite rows, as a band gives.
  const rows = Array.from({ length: 2 + (seed % 7) }).flatMap(() => {
    const [coefficients, middle, half] = [columns.map(() => 2 * random() - 1), 8 * random() - 4, random() / 2];
    return [
      row(coefficients, middle + half),
      row(
        coefficients.map((each) => -each),
        half - middle,
      ),
    ];
  });
  return model(columns, rows);
}

function expectAgreement(linear) {
  const [first, second] = solvers.map((solver) => solver.solve(linear));
  expect(second === undefined).toBe(first === undefined);
  if (!first) return 'infeasible';
  expect(costOf(linear, second.values)).toBeCloseTo(costOf(linear, first.values), 6);
  linear.rows.forEach((each, index) => {
    expect(second.savings[index]).toBeCloseTo(first.savings[index], 6);
    for (const { values } of [first, second]) expect(activityOf(each, values)).toBeLessThan(each.upper + 1e-6);
  });
  return 'solved';
}

test('the solvers agree on feasibility, cost and duals of seeded models', () => {
  const verdicts = Array.from({ length: 150 }, (_, seed) => expectAgreement(seededModel(seed, 4 + (seed % 40))));
  expect(new Set(verdicts)).toEqual(new Set(['solved', 'infeasible']));
});

test('they agree on a model so wide that jslp takes its bounds in batches', () => {
  expect(expectAgreement(seededModel(3, 1_500))).toBe('solved');
});

test('a run with no verdict is tried another way, and is never taken for infeasible', () => {
  const solution = { values: [1], savings: [] };
  const after = (...answers) => firstStable('highs', answers, (answer) => answer);
  expect(after('unstable', solution)).toBe(solution);
  expect(after('unstable', 'infeasible', solution)).toBeUndefined();
  expect(refusalOf(() => after('unstable', 'unstable')).code).toBe('solver-failed');
});

forEachSolver('$name', (solver) => {
  test('a small model has its known solution and duals', () => {
    // x + y ≥ 4 and x + 3y ≥ 6 meet at (3, 1), where 2x + 3y = 1.5 (x + y) + 0.5 (x + 3y).
    const { values, savings } = solver.solve(model([column(2), column(3)], [row([-1, -1], -4), row([-1, -3], -6)]));
    expect([...values, ...savings]).toEqual([3, 1, 1.5, 0.5].map((each) => expect.closeTo(each, 9)));
  });

  test('the best whole numbers need not be next to the best fractions', () => {
    const { values } = solver.solve(model([column(10, 9, true), column(4.4, 9, true)], [row([-10, -4], -12)]));
    expect([...values]).toEqual([0, 3].map((each) => expect.closeTo(each, 6)));
  });

  test('a model with fractions that fit, but no whole numbers, has no solution', () => {
    expect(solver.solve(model([column(1, 9, true)], [row([2], 3.5), row([-2], -2.5)]))).toBeUndefined();
  });

  test('a model whose columns are all shut is judged by its rows', () => {
    expect(solver.solve(model([column(1, 0)], [row([-1], -1)]))).toBeUndefined();
    expect([...solver.solve(model([column(1, 0)], [row([-1], 1)])).values]).toEqual([0]);
  });
});
