import { type Part, ScaledModel } from './model.js';
import type { Move, Plan, Problem } from './problem.js';
import type { Solver } from './solvers/solver.js';

/** The best plan within a number of lots of another. Moves that `isFine` picks may take any size. */
export function planInWindow(
  problem: Problem,
  center: Plan,
  window: number,
  isFine: (move: Move) => boolean,
  solver: Solver,
  extend?: (model: ScaledModel, parts: readonly Part[]) => void,
): Plan | undefined {
  const { moves, assetValue } = problem;
  const lots = moves.flatMap((move) => (isFine(move) ? [] : move.lot)).sort((a, b) => a - b);
  const unit = Math.max(Math.min(lots[lots.length >> 1] ?? Infinity, assetValue / 1e3), assetValue / 1e8);

  const [bases, parts, closable]: [number[], Part[], number[]] = [[], [], []];
  moves.forEach((each, move) => {
    const { lot, mostLots, most, oddLot } = each;
    if (isFine(each)) {
      bases.push(0);
      parts.push({ move, step: unit, upper: most / unit, isInteger: false });
      return;
    }
    const middle = Math.min(Math.round(center.sizes[move]! / lot), mostLots);
    const least = Math.max(0, middle - window);
    bases.push(least * lot);
    parts.push({ move, step: lot, upper: Math.min(mostLots, middle + window) - least, isInteger: true });
    if (oddLot > 0 && middle + window >= mostLots) closable.push(move);
  });
  for (const move of closable) parts.push({ move, step: moves[move]!.oddLot, upper: 1, isInteger: true });

  const model = new ScaledModel(problem, bases, parts, unit);
  // The odd lot goes only when every whole lot does, and none is bought back.
  closable.forEach((sale, index) => {
    const [odd, sold] = [moves.length + index, parts[sale]!.upper];
    const bought = moves[sale - 1]?.candidate === moves[sale]!.candidate ? parts[sale - 1]!.upper : 0;
    if (sold > 0) model.rows.push({ columns: [sale, odd], coefficients: [-1, sold], upper: 0 });
    if (bought > 0) model.rows.push({ columns: [sale - 1, odd], coefficients: [1, bought], upper: bought });
  });
  extend?.(model, parts);
  const solution = solver.solve(model);
  if (!solution) return undefined;

  const plan = model.planAt(solution.values);
  closable.forEach((move, index) => {
    if (solution.values[moves.length + index]! > 0.5) plan.sizes[move] = moves[move]!.most;
  });
  return plan;
}
