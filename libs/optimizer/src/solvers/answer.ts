import { Refusal } from '#basics';
import type { Solution, SolverName } from './solver.js';

/** What one run of a solver says. An unstable run says nothing about the model, and is never taken for infeasible. */
export type Answer = Solution | 'infeasible' | 'unstable';

/** The verdict of the first method that reaches one. */
export function firstStable<T>(
  name: SolverName,
  methods: readonly T[],
  run: (method: T) => Answer,
): Solution | undefined {
  for (const method of methods) {
    const answer = run(method);
    if (answer !== 'unstable') return answer === 'infeasible' ? undefined : answer;
  }
  throw new Refusal(
    'invalid',
    'solver-failed',
    `The ${name} solver lost precision on this book. Try the other solver.`,
  );
}
