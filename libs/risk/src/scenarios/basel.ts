import { Refusal } from '#basics';
import type { Shift } from '#market';

type Sizes = readonly [parallel: number, short: number, long: number];

/** The sizes that apply from 2026. */
const SIZES_BP: Partial<Record<string, Sizes>> = {
  USD: [200, 300, 225],
  EUR: [225, 350, 200],
  GBP: [275, 425, 250],
  CHF: [175, 250, 200],
  CAD: [200, 275, 175],
  JPY: [100, 100, 100],
};

const DECAY_YEARS = 4;

/** How much of each size a shape takes. */
export const BASEL_SHAPES: ReadonlyMap<string, Sizes> = new Map<string, Sizes>([
  ['basel-parallel-up', [1, 0, 0]],
  ['basel-parallel-down', [-1, 0, 0]],
  ['basel-short-up', [0, 1, 0]],
  ['basel-short-down', [0, -1, 0]],
  ['basel-steepener', [0, -0.65, 0.9]],
  ['basel-flattener', [0, 0.8, -0.6]],
]);

export function baselShift(currency: string, [parallel, short, long]: Sizes): Shift {
  const sizes = SIZES_BP[currency];
  if (!sizes) {
    const message = `Basel's sizes are built in for ${Object.keys(SIZES_BP).join(', ')}, but not ${currency}. A scenario.set event defines a shape of your own.`;
    throw new Refusal('invalid', 'no-basel-sizes', message);
  }
  return (years) => {
    const decay = Math.exp(-years / DECAY_YEARS);
    return (parallel * sizes[0] + short * sizes[1] * decay + long * sizes[2] * (1 - decay)) / 10_000;
  };
}
