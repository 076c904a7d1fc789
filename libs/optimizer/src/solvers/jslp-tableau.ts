import type { Answer } from './answer.js';
import { activityOf, type LinearModel } from './solver.js';

// The part of javascript-lp-solver that is used. Its plain result is rounded and has no duals, so the tableau is read.
interface Indexed {
  index: number;
}
interface Tableau {
  matrix: Float64Array;
  width: number;
  height: number;
  rhsColumn: number;
  rowByVarIndex: number[];
  colByVarIndex: number[];
  pricingBatchSize: number;
  unboundedVarIndex: number;
  pivot: (row: number, column: number) => void;
}
interface Model {
  usePresolve: boolean;
  checkForCycles: boolean;
  tableau: Tableau;
  addVariable(cost: number, id: string): Indexed;
  smallerThan(upper: number): Indexed & { addTerm(coefficient: number, variable: Indexed): unknown };
  solve(): { feasible: boolean; bounded: boolean };
}
export type ModelClass = new (precision: number) => Model;

/** How much is taken for zero, and how far tied costs are parted. */
export interface Tolerances {
  precision: number;
  nudge: number;
}

const FEASIBILITY = 1e-6;
const MOST_PIVOTS_PER_DUAL = 20;

// Building a cell of the model takes about as long as pivoting on it this many times, and no solve is free.
const [PIVOTS_TO_BUILD, CELLS_TO_START] = [50, 30_000];

class Stalled extends Error {}

/**
 * One linear solve, with the upper bounds of just the `bounded` columns. The library's search for a first feasible
 * point can cycle for ever, so it is given the dual: costs are never negative, which makes zero feasible there.
 */
export function solveByDual(
  Model: ModelClass,
  { columns, rows }: LinearModel,
  bounded: readonly number[],
  { precision, nudge }: Tolerances,
  work: { cellsSolved: number },
): Answer {
  const native = new Model(precision);
  native.usePresolve = native.checkForCycles = false;
  const constraints = columns.map(({ cost, upper }, index) =>
    upper > 0 ? native.smallerThan(cost + nudge * Math.sin(index + 1) ** 2) : undefined,
  );
  const bounds = bounded.map((index) => ({ columns: [index], coefficients: [1], upper: columns[index]!.upper }));
  const all = [...rows, ...bounds];
  const duals = all.map((row, index) => {
    const dual = native.addVariable(row.upper, `y${index}`);
    row.columns.forEach((column, at) => constraints[column]?.addTerm(-row.coefficients[at]!, dual));
    return dual;
  });

  const { tableau } = native;
  // Choosing among all columns takes far fewer pivots than its default of looking at fifty.
  tableau.pricingBatchSize = duals.length + 1;
  const pivot = tableau.pivot.bind(tableau);
  let pivots = 0;
  tableau.pivot = (row, column) => {
    if (++pivots > MOST_PIVOTS_PER_DUAL * duals.length) throw new Stalled();
    pivot(row, column);
  };
  let result;
  try {
    result = native.solve();
  } catch (error) {
    if (error instanceof Stalled) return 'unstable';
    throw error;
  } finally {
    work.cellsSolved += CELLS_TO_START + (PIVOTS_TO_BUILD + pivots) * (rows.length + 1) * tableau.height;
  }

  // Its ratio test passes over very small steps, so neither of its verdicts is taken on trust.
  const { matrix, width, height, rhsColumn, rowByVarIndex, colByVarIndex } = tableau;
  const cell = (row: number, column: number) => (row < 0 || column < 0 ? 0 : matrix[row * width + column]!);
  const entries = (column: number) => Array.from({ length: height - 1 }, (_, row) => cell(row + 1, column));
  if (!result.bounded) {
    const isRay = entries(colByVarIndex[tableau.unboundedVarIndex]!).every((entry) => entry <= FEASIBILITY);
    return isRay ? 'infeasible' : 'unstable';
  }
  if (!result.feasible || entries(rhsColumn).some((entry) => entry < -FEASIBILITY)) return 'unstable';
  const values = constraints.map((each) => (each ? Math.max(0, -cell(0, colByVarIndex[each.index]!)) : 0));
  const holds = all.every(
    (row) => activityOf(row, values) <= row.upper + FEASIBILITY * Math.max(1, Math.abs(row.upper)),
  );
  if (!holds) return 'unstable';
  const savings = rows.map((_row, index) => Math.max(0, cell(rowByVarIndex[duals[index]!.index]!, rhsColumn)));
  return { values, savings };
}
