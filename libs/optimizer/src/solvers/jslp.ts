import { createRequire } from 'node:module';
import { type Answer, firstStable } from './answer.js';
import { branchAndBound, type LinearSolves } from './branch-and-bound.js';
import { type ModelClass, solveByDual, type Tolerances } from './jslp-tableau.js';
import type { LinearModel, Solution, Solver } from './solver.js';

const ON_BOUND = 1e-9;

// Its simplex pivots on anything above its precision, and ties can stall it. Each try after the first takes less noise
// for a pivot, and parts tied costs by too little to show in a result.
const TRIES: readonly Tolerances[] = [
  { precision: 1e-9, nudge: 0 },
  { precision: 1e-8, nudge: 1e-7 },
  { precision: 1e-7, nudge: 1e-5 },
];

// Each upper bound widens a dense tableau, so a wide model takes them in batches until none is passed.
const BOUNDS_IN_BATCH = 1_000;

function reducedCosts({ columns, rows }: LinearModel, { savings }: Solution): number[] {
  const reduced = columns.map(({ cost }) => cost);
  rows.forEach(({ columns: used, coefficients }, row) => {
    used.forEach((column, at) => (reduced[column]! += savings[row]! * coefficients[at]!));
  });
  return reduced;
}

class Simplex implements LinearSolves {
  cellsSolved = 0;

  constructor(private readonly Model: ModelClass) {}

  solve(model: LinearModel, tolerances = TRIES[0]!): Answer {
    const { columns } = model;
    const waiting = [...columns.keys()].filter(
      (index) => columns[index]!.upper > 0 && columns[index]!.upper < Infinity,
    );
    const bounded = waiting.length <= BOUNDS_IN_BATCH ? waiting.splice(0) : [];
    for (;;) {
      const answer = solveByDual(this.Model, model, bounded, tolerances, this);
      if (typeof answer === 'string') return answer;
      const { values } = answer;
      if (waiting.every((index) => values[index]! <= columns[index]!.upper + ON_BOUND)) return answer;
      const reduced = reducedCosts(model, answer);
      waiting.sort((a, b) => values[b]! - values[a]! || reduced[a]! - reduced[b]!);
      bounded.push(...waiting.splice(0, BOUNDS_IN_BATCH));
    }
  }
}

function run(simplex: Simplex, model: LinearModel, patience: number): Solution | undefined {
  // Its own integer search can be bounded only by the clock, which would make proposals unrepeatable.
  if (model.columns.some(({ isInteger }) => isInteger)) return branchAndBound(model, simplex, patience);
  return firstStable('jslp', TRIES, (tolerances) => simplex.solve(model, tolerances));
}

export function loadJslp(): Solver {
  const { Model } = createRequire(import.meta.url)('javascript-lp-solver') as { Model: ModelClass };
  return {
    name: 'jslp',
    // With no cuts, its search often needs several times the usual work to find any good plan.
    mostPatience: 6,
    solve: (model, patience = 1) => run(new Simplex(Model), model, patience),
  };
}
