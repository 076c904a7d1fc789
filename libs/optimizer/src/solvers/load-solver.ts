import { getOrAdd } from '#basics';
import { loadHighs } from './highs.js';
import { loadJslp } from './jslp.js';
import type { Solver, SolverName } from './solver.js';

const LOADERS: Record<SolverName, () => Solver | Promise<Solver>> = { highs: loadHighs, jslp: loadJslp };
const loaded = new Map<SolverName, Solver | Promise<Solver>>();

export async function loadSolver(name: SolverName): Promise<Solver> {
  return getOrAdd(loaded, name, LOADERS[name]);
}
