import { createRequire } from 'node:module';
import { branchAndBound } from './branch-and-bound.js';
import type { LinearModel, Solution, Solver } from './solver.js';

// The part of javascript-lp-solver that is used. Its plain result is rounded and has no duals, so the tableau is read.
interface Indexed {
  index: number;
}
interface Tableau {
  matrix: Float64Array;
  width: number;
  rhsColumn: number;
  rowByVarIndex: number[];
  colByVarIndex: number[];
}
interface Model {
  usePresolve: boolean;
  tableau: Tableau;
  addVariable(cost: number, id: string): Indexed;
  smallerThan(upper: number): Indexed & { addTerm(coefficient: number, variable: Indexed): unknown };
  solve(): { feasible: boolean };
}
type ModelClass = new (precision: number) => Model;

const PRECISION = 1e-9;

function solveWithBounds(
  Model: ModelClass,
  { columns, rows }: LinearModel,
  bounded: Set<number>,
): Solution | undefined {
  const native = new Model(PRECISION);
  native.usePresolve = false;
  const variables = columns.map(({ cost, upper }, index) =>
    upper > 0 ? native.addVariable(cost, `x${index}`) : undefined,
  );
  const constraints = rows.map((row) => {
    const constraint = native.smallerThan(row.upper);
    row.columns.forEach((column, at) => {
      const variable = variables[column];
      if (variable) constraint.addTerm(row.coefficients[at]!, variable);
    });
    return constraint;
  });
  for (const index of bounded) native.smallerThan(columns[index]!.upper).addTerm(1, variables[index]!);
  if (!native.solve().feasible) return undefined;

  const { matrix, width, rhsColumn, rowByVarIndex, colByVarIndex } = native.tableau;
  const cell = (row: number, column: number) => (row < 0 || column < 0 ? 0 : matrix[row * width + column]!);
  return {
    values: variables.map((variable) => (variable ? Math.max(0, cell(rowByVarIndex[variable.index]!, rhsColumn)) : 0)),
    savings: constraints.map(({ index }) => Math.abs(cell(0, colByVarIndex[index]!))),
  };
}

/** Each upper bound is a row of a dense tableau, so one is added only once a solution has passed it. */
function solveLinear(Model: ModelClass, model: LinearModel): Solution | undefined {
  const bounded = new Set<number>();
  for (;;) {
    const solution = solveWithBounds(Model, model, bounded);
    const count = bounded.size;
    model.columns.forEach(({ upper }, index) => {
      if (solution && solution.values[index]! > upper + PRECISION) bounded.add(index);
    });
    if (bounded.size === count) return solution;
  }
}

export function loadJslp(): Solver {
  const { Model } = createRequire(import.meta.url)('javascript-lp-solver') as { Model: ModelClass };
  const linear = (model: LinearModel) => solveLinear(Model, model);
  // Its own integer search can be bounded only by the clock, which would make proposals unrepeatable.
  return {
    name: 'jslp',
    solve: (model) =>
      model.columns.some(({ isInteger }) => isInteger) ? branchAndBound(model, linear) : linear(model),
  };
}
