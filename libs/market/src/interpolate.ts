import { countWhile } from '#basics';
import { addMonths, type Day } from './day.js';
import { MOST_TENOR_YEARS } from './tenor.js';

/** Linear between knots, and flat outside them. The knots ascend. */
export function interpolated(knots: readonly number[], values: readonly number[]): (at: number) => number {
  return (at) => {
    const next = countWhile(knots, (knot) => knot <= at);
    if (next === 0 || next === knots.length) return values[Math.max(next - 1, 0)]!;
    const share = (at - knots[next - 1]!) / (knots[next]! - knots[next - 1]!);
    return values[next - 1]! + share * (values[next]! - values[next - 1]!);
  };
}

/** Years as a supervisor's curve counts them: whole on each anniversary of its date, whatever the leap days. */
export function anniversaryClock(date: Day): (day: Day) => number {
  const anniversaries = Array.from({ length: MOST_TENOR_YEARS + 1 }, (_none, years) => addMonths(date, 12 * years));
  return (day) => {
    const whole = Math.min(Math.max(countWhile(anniversaries, (other) => other <= day) - 1, 0), MOST_TENOR_YEARS - 1);
    return whole + (day - anniversaries[whole]!) / (anniversaries[whole + 1]! - anniversaries[whole]!);
  };
}
