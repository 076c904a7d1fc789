import type { Move, Plan, Problem } from './problem.js';
import type { Column, LinearModel, Row } from './solvers/solver.js';

// Solvers' tolerances are absolute, so costs are put in basis points to keep them clear of those.
export const COST_SCALE = 10_000;
const NEGLIGIBLE_COEFFICIENT = 1e-9;

/** A column that adds `step` to a move's size for each unit of its value. */
export interface Part {
  move: number;
  step: number;
  upper: number;
  isInteger: boolean;
}

/** A problem as a linear model: each move's size is its base plus its parts, and amounts are in `unit`s of currency. */
export class ScaledModel implements LinearModel {
  readonly columns: Column[];
  readonly rows: Row[];
  readonly fixedCost: number;
  private readonly looseningSteps: number[];

  constructor(
    private readonly problem: Problem,
    private readonly bases: readonly number[],
    private readonly parts: readonly Part[],
    unit: number,
  ) {
    const { moves, requirements, loosenings } = problem;
    const scaledCost = (cost: number) => (COST_SCALE * cost) / unit;
    const atBase = (perUnit: (move: Move, index: number) => number) =>
      moves.reduce((sum, move, index) => sum + bases[index]! * perUnit(move, index), 0);

    this.looseningSteps = loosenings.map(
      ({ setting }) => unit / requirements.find((each) => each.setting === setting)!.roomPerUnit,
    );
    this.fixedCost = scaledCost(problem.settledCost + atBase(({ cost }) => cost));
    this.columns = [
      ...parts.map(({ move, step, upper, isInteger }) => ({
        cost: scaledCost(moves[move]!.cost * step),
        upper,
        isInteger,
      })),
      ...loosenings.map(({ price, most }, index) => {
        const step = this.looseningSteps[index]!;
        return { cost: scaledCost(price * step), upper: most / step, isInteger: false };
      }),
    ];
    this.rows = requirements.map(({ setting, effects, room }) => {
      const dense = [
        ...parts.map(({ move, step }) => (effects[move]! * step) / unit),
        ...loosenings.map((each) => (each.setting === setting ? -1 : 0)),
      ];
      const columns = [...dense.keys()].filter((column) => Math.abs(dense[column]!) > NEGLIGIBLE_COEFFICIENT);
      const upper = (room - atBase((_move, index) => effects[index]!)) / unit;
      return { columns, coefficients: columns.map((column) => dense[column]!), upper };
    });
  }

  planAt(values: ArrayLike<number>): Plan {
    const sizes = [...this.bases];
    this.parts.forEach(({ move, step, isInteger }, column) => {
      sizes[move]! += step * Math.max(0, isInteger ? Math.round(values[column]!) : values[column]!);
    });
    return { sizes, loosened: this.looseningSteps.map((step, index) => step * values[this.parts.length + index]!) };
  }
}
