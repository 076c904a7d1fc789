import { createRequire } from 'node:module';
import type highsModule from 'highs';
import { type Answer, firstStable } from './answer.js';
import { activityOf, INTEGER_GAP, type LinearModel, type Row, type Solution, type Solver } from './solver.js';

type Loader = typeof highsModule.default;
type Highs = Awaited<ReturnType<Loader>>;

// A node takes longer in a larger model, which is therefore allowed fewer of them.
const [MOST_NODE_CELLS, LEAST_NODES, MOST_NODES] = [600_000, 20, 5_000];
const MOST_COLUMNS_FOR_SUBSEARCHES = 80;
const FEASIBILITY = 1e-5;

// The dual simplex can end with no verdict on a barely infeasible model. The primal simplex and then the interior
// point method take other paths.
const METHODS = [{}, { simplex_strategy: 4 }, { solver: 'ipm' }];

function holds({ rows, columns }: LinearModel, values: ArrayLike<number>): boolean {
  const isWhole = (value: number) => Math.abs(value - Math.round(value)) <= FEASIBILITY;
  return (
    columns.every(({ isInteger }, index) => !isInteger || isWhole(values[index]!)) &&
    rows.every((row) => activityOf(row, values) <= row.upper + FEASIBILITY * Math.max(1, Math.abs(row.upper)))
  );
}

function packed(rows: readonly Row[]) {
  const starts = [0];
  for (const { columns } of rows) starts.push(starts.at(-1)! + columns.length);
  const [indices, values] = [new Int32Array(starts.at(-1)!), new Float64Array(starts.at(-1)!)];
  rows.forEach(({ columns, coefficients }, row) => {
    indices.set(columns, starts[row]);
    values.set(coefficients, starts[row]);
  });
  return { starts, indices, values };
}

function attempt(highs: Highs, model: LinearModel, method: object): Answer {
  const { columns, rows, fixedCost } = model;
  const isInteger = columns.some((column) => column.isInteger);
  const size = { numRows: rows.length, numCols: columns.length };
  const native = highs.createModel({
    ...size,
    offset: fixedCost,
    colCost: columns.map(({ cost }) => cost),
    colLower: columns.map(() => 0),
    colUpper: columns.map(({ upper }) => upper),
    rowLower: rows.map(() => -Infinity),
    rowUpper: rows.map(({ upper }) => upper),
    matrix: { ...size, format: 'csr', ...packed(rows) },
    ...(isInteger && { integrality: columns.map((column) => (column.isInteger ? 1 : 0)) }),
  });
  try {
    native.options.set({
      output_flag: false,
      // Presolve gains nothing on a few dense rows, and has wrongly called badly scaled models infeasible.
      presolve: 'off',
      mip_rel_gap: INTEGER_GAP,
      mip_abs_gap: 0,
      mip_max_nodes: Math.min(
        MOST_NODES,
        Math.max(LEAST_NODES, Math.floor(MOST_NODE_CELLS / (rows.length * columns.length))),
      ),
      // Strong branching, cuts and restarts prove little about a few dense rows, and no node limit bounds their work.
      mip_pscost_minreliable: 0,
      mip_pool_soft_limit: 10,
      mip_allow_cut_separation_at_nodes: false,
      mip_allow_restart: false,
      // This one takes longer than the whole of most narrow searches.
      mip_heuristic_run_feasibility_jump: false,
      mip_heuristic_run_rens: false,
      mip_heuristic_run_root_reduced_cost: false,
      mip_heuristic_run_rins: columns.length <= MOST_COLUMNS_FOR_SUBSEARCHES,
      ...method,
    });
    native.run();
    const status = native.getModelStatus();
    const { optimal, infeasible, unboundedOrInfeasible, solutionLimit } = highs.constants.modelStatus;
    if (status === infeasible || status === unboundedOrInfeasible) return 'infeasible';
    if (status !== optimal && status !== solutionLimit) return 'unstable';
    const { colValue, rowDual } = native.getSolution();
    if (isInteger) return holds(model, colValue) ? { values: colValue, savings: [] } : 'unstable';
    return { values: colValue, savings: rowDual.map((dual) => Math.max(0, -dual)) };
  } finally {
    native.dispose();
  }
}

function run(highs: Highs, model: LinearModel): Solution | undefined {
  if (model.columns.some(({ isInteger }) => isInteger)) {
    const answer = attempt(highs, model, {});
    return typeof answer === 'string' ? undefined : answer;
  }
  return firstStable('highs', METHODS, (method) => attempt(highs, model, method));
}

export async function loadHighs(): Promise<Solver> {
  const highs = await (createRequire(import.meta.url)('highs') as Loader)();
  return { name: 'highs', solve: (model) => run(highs, model) };
}
