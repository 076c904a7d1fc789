import { z } from 'zod';
import { Refusal } from '#basics';
import { tailSize } from '../statistics/tail.js';
import { numberOption } from './view.js';

const MOST_WINDOW = 5_000;

/** What the value at risk and its back-test share. */
export const lossOptions = {
  confidencePct: numberOption(50, 99.99).default(99).describe('By default 99'),
  window: numberOption(10, MOST_WINDOW, 'whole number').default(250).describe('How many daily changes. By default 250'),
  components: numberOption(1, 60, 'whole number').default(3).describe('How many principal components. By default 3'),
};
export const lossFigures = { confidencePct: z.number(), window: z.int(), from: z.iso.date(), to: z.iso.date() };

export function refuseEmptyTail(option: 'window' | 'paths', outcomes: number, confidencePct: number): void {
  if (tailSize(outcomes, confidencePct / 100) >= 1) return;
  const needed = Math.ceil(1 / tailSize(1, confidencePct / 100));
  throw Refusal.at(
    option,
    'too-little-history',
    `At ${confidencePct}%, ${option} must be at least ${needed}, or no outcome lies in the tail.`,
  );
}
