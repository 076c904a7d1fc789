import { normalBelow, normalDensity } from '#instruments';
import { normalQuantile } from './normal.js';

/** Losses, so that a positive figure is bad. */
export interface TailLoss {
  valueAtRisk: number;
  expectedShortfall: number;
}

/** How many of some outcomes lie in the tail. It need not be whole. */
export function tailSize(outcomes: number, confidence: number): number {
  // Rounded, or 1% of 500 would be a hair over 5 and count as 6.
  return Number((outcomes * (1 - confidence)).toFixed(8));
}

/** The tail's least loss, and its mean. An outcome on its edge counts for the share of it that lies inside. */
export function empiricalTail(losses: readonly number[], confidence: number): TailLoss {
  const size = tailSize(losses.length, confidence);
  const worst = losses.toSorted((a, b) => b - a).slice(0, Math.ceil(size));
  const total = worst.reduce((sum, loss, rank) => sum + loss * Math.min(1, size - rank), 0);
  return { valueAtRisk: worst.at(-1)!, expectedShortfall: total / size };
}

export function normalLoss(deviation: number, confidence: number): TailLoss {
  const quantile = normalQuantile(confidence);
  return {
    valueAtRisk: deviation * quantile,
    expectedShortfall: (deviation * normalDensity(quantile)) / (1 - confidence),
  };
}

export interface ExceptionTest {
  expectedExceptions: number;
  kupiecPValue: number;
  zone: 'green' | 'yellow' | 'red';
}

/** Kupiec's test of how often the value at risk was passed, and Basel's traffic light. */
export function exceptionTest(days: number, exceptions: number, confidence: number): ExceptionTest {
  const chance = 1 - confidence;
  const part = (count: number, expected: number) => (count === 0 ? 0 : count * Math.log(count / expected));
  const ratio = 2 * (part(exceptions, days * chance) + part(days - exceptions, days * confidence));
  let [logChance, atMost] = [days * Math.log(confidence), 0];
  for (let count = 0; count <= exceptions; count++) {
    atMost += Math.exp(logChance);
    logChance += Math.log(((days - count) * chance) / ((count + 1) * confidence));
  }
  return {
    expectedExceptions: tailSize(days, confidence),
    kupiecPValue: 2 * normalBelow(-Math.sqrt(Math.max(ratio, 0))),
    zone: exceptions === 0 || atMost < 0.95 ? 'green' : atMost < 0.9999 ? 'yellow' : 'red',
  };
}
