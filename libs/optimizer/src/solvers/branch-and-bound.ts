import type { Answer } from './answer.js';
import { activityOf, costOf, INTEGER_GAP, type LinearModel, type Solution } from './solver.js';

const WHOLE_WITHIN = 1e-6;

// Tableau cells pivoted on. It is about half a second's work.
const MOST_CELLS = 70_000_000;

/** A linear solver that counts its work. */
export interface LinearSolves {
  readonly cellsSolved: number;
  solve(model: LinearModel): Answer;
}

interface Node {
  lower: number[];
  upper: number[];
  /** Its parent's cost, which nothing under it can beat. */
  bound: number;
}

/** A search over whole numbers that dives from the most promising node, for a solver that is trusted only with linear models. */
export function branchAndBound(model: LinearModel, linear: LinearSolves): Solution | undefined {
  const { columns, rows } = model;
  const relaxedAt = ({ lower, upper }: Node): number[] | undefined => {
    const solution = linear.solve({
      columns: columns.map(({ cost }, index) => ({ cost, upper: upper[index]! - lower[index]!, isInteger: false })),
      rows: rows.map((row) => ({ ...row, upper: row.upper - activityOf(row, lower) })),
      fixedCost: 0,
    });
    return typeof solution === 'string' ? undefined : lower.map((least, index) => least + solution.values[index]!);
  };
  // Settling the coarsest columns first leaves the fine ones to make up what rounding those has cost.
  const weights = columns.map(() => 0);
  for (const row of rows) row.columns.forEach((column, at) => (weights[column]! += Math.abs(row.coefficients[at]!)));
  const integers = [...columns.keys()].filter((index) => columns[index]!.isInteger);
  integers.sort((a, b) => weights[b]! - weights[a]!);

  let best: number[] | undefined;
  let cutoff = Infinity;
  const open: Node[] = [];
  let node: Node | undefined = { lower: columns.map(() => 0), upper: columns.map(({ upper }) => upper), bound: 0 };
  while (node && linear.cellsSolved < MOST_CELLS) {
    const values = relaxedAt(node);
    const bound = values ? costOf(model, values) : Infinity;
    if (values && bound < cutoff) {
      const split = integers.find((index) => Math.abs(values[index]! - Math.round(values[index]!)) > WHOLE_WITHIN);
      if (split !== undefined) {
        const below = Math.floor(values[split]!);
        const down: Node = { lower: node.lower, upper: node.upper.with(split, below), bound };
        const up: Node = { lower: node.lower.with(split, below + 1), upper: node.upper, bound };
        const isNearerBelow = values[split]! - below < 0.5;
        open.push(isNearerBelow ? up : down);
        node = isNearerBelow ? down : up;
        continue;
      }
      [best, cutoff] = [values, bound * (1 - INTEGER_GAP)];
    }
    // A dive that ends in an infeasible node backs up, since a first solution matters more than a good bound.
    if (values) open.sort((a, b) => b.bound - a.bound);
    node = open.pop();
    while (node && node.bound >= cutoff) node = open.pop();
  }
  return best && { values: best, savings: [] };
}
