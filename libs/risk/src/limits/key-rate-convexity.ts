import { memoized } from '#basics';
import { dot, eigenpairs } from '../statistics/covariance.js';
import { half, type LimitKind } from './limit-kind.js';
import { type Amount, type Part, type Standing, total } from './standing.js';

/** The least eigenvalue of the surplus's key-rate convexity matrix, which is its convexity along the worst twist. */
export const minKeyRateConvexity: LimitKind = {
  label: 'least key-rate convexity',
  unit: 'years²',
  shape: 'floor',
  weight: 1 / 20,
  defaultTarget: half,
  measures({ keyDays }) {
    const hessianOf = memoized((part: Part) => part.profile().keyRateHessian(keyDays));
    const leastAt = (standing: Standing) => {
      const cell = (row: number, column: number) => total(standing, (part) => hessianOf(part)[row]![column]!);
      return eigenpairs(keyDays.map((_day, row) => keyDays.map((_other, column) => cell(row, column)))).at(-1)!;
    };
    const tangentAt = (at: Standing): Amount => {
      const { vector } = leastAt(at);
      const along = (part: Part) =>
        dot(
          vector,
          hessianOf(part).map((row) => dot(row, vector)),
        );
      return (standing) => total(standing, along);
    };
    return [{ amount: (standing) => leastAt(standing).value, tangentAt }];
  },
};
