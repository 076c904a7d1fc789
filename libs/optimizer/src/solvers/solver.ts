export const SOLVER_NAMES = ['highs', 'jslp'] as const;
export type SolverName = (typeof SOLVER_NAMES)[number];

/** A variable that lies between zero and `upper`. */
export interface Column {
  /** Never negative, so a model is never unbounded. */
  cost: number;
  upper: number;
  isInteger: boolean;
}

/** The sum of coefficient × column is at most `upper`. */
export interface Row {
  columns: readonly number[];
  coefficients: readonly number[];
  upper: number;
}

/** A cost to minimize. */
export interface LinearModel {
  columns: readonly Column[];
  rows: readonly Row[];
  /** Added to the cost, so that a relative gap is taken over the whole of it. */
  fixedCost: number;
}

export interface Solution {
  values: ArrayLike<number>;
  /** The cost saved for each unit added to a row's `upper`. It is empty where there are integer columns. */
  savings: ArrayLike<number>;
}

/** The share of the cost that an integer search may leave unproven. */
export const INTEGER_GAP = 1e-4;

/** Solves are bounded by counts and never by the clock, so the same model always gives the same answer. */
export interface Solver {
  readonly name: SolverName;
  /** Given only where more work is known to pay. */
  readonly mostPatience?: number;
  /** Nothing if the model is infeasible, or if a bounded integer search found no solution. `patience` multiplies that bound. */
  solve(model: LinearModel, patience?: number): Solution | undefined;
}

export function costOf({ columns, fixedCost }: LinearModel, values: ArrayLike<number>): number {
  return columns.reduce((sum, { cost }, index) => sum + cost * values[index]!, fixedCost);
}

export function activityOf({ columns, coefficients }: Row, values: ArrayLike<number>): number {
  return columns.reduce((sum, column, index) => sum + coefficients[index]! * values[column]!, 0);
}
