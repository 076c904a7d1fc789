import type { Shift } from '#market';
import type { Portfolio } from '#portfolio';
import type { Market } from '../market.js';

/** What a scenario is made from. A valuation is one. */
export interface Setting {
  market: Market;
  portfolio: Portfolio;
}

export const SCENARIO_KINDS = ['parallel', 'basel', 'solvency2', 'history', 'user'] as const;

export interface Scenario {
  name: string;
  kind: (typeof SCENARIO_KINDS)[number];
  shift: Shift;
}
