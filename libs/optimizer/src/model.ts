import type { Plan, Problem } from './problem.js';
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
    const based = [...bases.keys()].filter((move) => bases[move] !== 0);
    const atBase = (perUnit: (move: number) => number) =>
      based.reduce((sum, move) => sum + bases[move]! * perUnit(move), 0);

    this.looseningSteps = loosenings.map(
      ({ setting }) => unit / requirements.find((each) => each.setting === setting)!.roomPerUnit,
    );
    this.fixedCost = scaledCost(problem.settledCost + atBase((move) => moves[move]!.cost));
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
      const [columns, coefficients]: [number[], number[]] = [[], []];
      for (let column = 0; column < parts.length; column++) {
        const { move, step } = parts[column]!;
        const coefficient = (effects[move]! * step) / unit;
        if (!(Math.abs(coefficient) > NEGLIGIBLE_COEFFICIENT)) continue;
        columns.push(column);
        coefficients.push(coefficient);
      }
      loosenings.forEach((each, index) => {
        if (each.setting !== setting) return;
        columns.push(parts.length + index);
        coefficients.push(-1);
      });
      return { columns, coefficients, upper: (room - atBase((move) => effects[move]!)) / unit };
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
