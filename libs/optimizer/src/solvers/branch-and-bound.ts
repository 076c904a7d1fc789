import type { Answer } from './answer.js';
import { activityOf, costOf, INTEGER_GAP, type LinearModel, type Solution } from './solver.js';

const WHOLE_WITHIN = 1e-6;
const MOST_DEAD_ENDS = 4;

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
export function branchAndBound(model: LinearModel, linear: LinearSolves, patience: number): Solution | undefined {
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
  let [cutoff, deadEnds] = [Infinity, 0];
  const open: Node[] = [];
  let node: Node | undefined = { lower: columns.map(() => 0), upper: columns.map(({ upper }) => upper), bound: 0 };
  while (node && linear.cellsSolved < patience * MOST_CELLS) {
    const values = relaxedAt(node);
    const bound = values ? costOf(model, values) : Infinity;
    if (values && bound < cutoff) {
      const split = integers.find((index) => Math.abs(values[index]! - Math.round(values[index]!)) > WHOLE_WITHIN);
      if (split !== undefined) {
        // A dive fixes the column outright. With only a bound, two like columns can pass a fraction to and fro for ever.
        const { lower, upper }: Node = node;
        const whole = Math.round(values[split]!);
        const down: Node = { lower, upper: upper.with(split, whole - 1), bound };
        const up: Node = { lower: lower.with(split, whole + 1), upper, bound };
        const sides = values[split]! > whole ? [down, up] : [up, down];
        open.push(...sides.filter((side) => side.lower[split]! <= side.upper[split]!));
        node = { lower: lower.with(split, whole), upper: upper.with(split, whole), bound };
        continue;
      }
      [best, cutoff] = [values, bound * (1 - INTEGER_GAP)];
    }
    // A dive that ends in an infeasible node backs up a little way, since a first solution matters more than a good bound.
    if (values || ++deadEnds % MOST_DEAD_ENDS === 0) open.sort((a, b) => b.bound - a.bound);
    node = open.pop();
    while (node && node.bound >= cutoff) node = open.pop();
  }
  return best && { values: best, savings: [] };
}
