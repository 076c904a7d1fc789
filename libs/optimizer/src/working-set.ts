import { NEGLIGIBLE_SHARE_OF_LOT, type Plan, type Problem } from './problem.js';
import type { Relaxation } from './relaxation.js';

/** A problem over some of another's moves, with the rest settled. */
export interface Subproblem {
  problem: Problem;
  narrow(plan: Plan): Plan;
  widen(plan: Plan): Plan;
}

/** Settles every move at the size given, but for the free ones, which are in ascending order. */
export function subproblem(whole: Problem, sizes: readonly number[], free: readonly number[]): Subproblem {
  const settled = [...sizes];
  for (const move of free) settled[move] = 0;
  const made = [...settled.keys()].filter((move) => settled[move] !== 0);
  const total = (perUnit: (move: number) => number) =>
    made.reduce((sum, move) => sum + settled[move]! * perUnit(move), 0);
  return {
    problem: {
      ...whole,
      settledCost: whole.settledCost + total((move) => whole.moves[move]!.cost),
      moves: free.map((move) => whole.moves[move]!),
      requirements: whole.requirements.map(({ effects, room, ...rest }) => ({
        ...rest,
        effects: new Float64Array(free.map((move) => effects[move]!)),
        room: room - total((move) => effects[move]!),
      })),
    },
    narrow: (plan) => ({ sizes: free.map((move) => plan.sizes[move]!), loosened: plan.loosened }),
    widen(plan) {
      const all = [...settled];
      free.forEach((move, at) => (all[move] = plan.sizes[at]!));
      return { sizes: all, loosened: plan.loosened };
    },
  };
}

/**
 * The moves worth searching: those that the relaxed plan makes in part, and the `extra` others whose reduced cost is
 * nearest zero. A plan costs the relaxed cost plus at least each move's reduced cost × how far it strays.
 */
export function workingSet({ moves, requirements }: Problem, { sizes, savings }: Relaxation, extra: number): number[] {
  const isMade = (move: number) => sizes[move]! > NEGLIGIBLE_SHARE_OF_LOT * moves[move]!.lot;
  const isPartial = (move: number) =>
    isMade(move) && moves[move]!.most - sizes[move]! > NEGLIGIBLE_SHARE_OF_LOT * moves[move]!.lot;
  const regrets = moves.map(({ cost }, move) =>
    Math.abs(requirements.reduce((sum, { effects }, row) => sum + savings[row]! * effects[move]!, cost)),
  );
  const open = [...moves.keys()].filter((move) => moves[move]!.most > 0);
  const others = open.filter((move) => !isPartial(move)).sort((a, b) => regrets[a]! - regrets[b]!);
  // A move against a settled one would be a round trip that nothing could see.
  const settled = new Set(others.slice(extra).flatMap((move) => (isMade(move) ? moves[move]!.candidate : [])));
  const nearest = others.slice(0, extra).filter((move) => !settled.has(moves[move]!.candidate));
  return [...open.filter(isPartial), ...nearest].sort((a, b) => a - b);
}
