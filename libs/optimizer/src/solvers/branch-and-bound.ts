import { activityOf, costOf, INTEGER_GAP, type LinearModel, type Solution } from './solver.js';

const WHOLE_WITHIN = 1e-6;

// Each node is one linear solve, so a wide model is allowed fewer of them.
const MOST_NODE_COLUMNS = 400_000;
const [LEAST_NODES, MOST_NODES] = [50, 20_000];

interface Node {
  lower: number[];
  upper: number[];
}

/** A depth-first search over whole numbers, for a solver that is trusted only with linear models. */
export function branchAndBound(
  model: LinearModel,
  solveLinear: (model: LinearModel) => Solution | undefined,
): Solution | undefined {
  const { columns, rows } = model;
  const relaxedAt = ({ lower, upper }: Node): number[] | undefined => {
    const solution = solveLinear({
      columns: columns.map(({ cost }, index) => ({ cost, upper: upper[index]! - lower[index]!, isInteger: false })),
      rows: rows.map((row) => ({ ...row, upper: row.upper - activityOf(row, lower) })),
      fixedCost: 0,
    });
    return solution && lower.map((least, index) => least + solution.values[index]!);
  };
  // Settling the coarsest columns first leaves the fine ones to make up what rounding those has cost.
  const weights = columns.map(() => 0);
  for (const row of rows) row.columns.forEach((column, at) => (weights[column]! += Math.abs(row.coefficients[at]!)));
  const integers = [...columns.keys()].filter((index) => columns[index]!.isInteger);
  integers.sort((a, b) => weights[b]! - weights[a]!);

  let best: number[] | undefined;
  const open: Node[] = [{ lower: columns.map(() => 0), upper: columns.map(({ upper }) => upper) }];
  const budget = Math.min(MOST_NODES, Math.max(LEAST_NODES, MOST_NODE_COLUMNS / columns.length));
  for (let visited = 0, node = open.pop(); node && visited < budget; visited++, node = open.pop()) {
    const values = relaxedAt(node);
    if (!values || (best && costOf(model, values) >= costOf(model, best) * (1 - INTEGER_GAP))) continue;
    const split = integers.find((index) => Math.abs(values[index]! - Math.round(values[index]!)) > WHOLE_WITHIN);
    if (split === undefined) {
      best = values;
      continue;
    }
    const below = Math.floor(values[split]!);
    const down = { lower: node.lower, upper: node.upper.with(split, below) };
    const up = { lower: node.lower.with(split, below + 1), upper: node.upper };
    open.push(...(values[split]! - below < 0.5 ? [up, down] : [down, up]));
  }
  return best && { values: best, savings: [] };
}
