import { type Decimal, ZERO } from '#basics';
import type { Condition } from '#risk';
import type { Candidate } from './candidates.js';

/** Buying or selling one candidate. Its size is a quantity that is never negative. */
export interface Move {
  candidate: number;
  sign: 1 | -1;
  /** For each unit of size. */
  cost: number;
  /** The part of the cost that leaves the assets. The rest is premium, which buys something. */
  fee: number;
  most: number;
  lot: number;
  mostLots: number;
  /** What is left of a position once all its whole lots are sold. It may be sold with them. */
  oddLot: number;
}

/** One side of a condition, in currency: the moves' sizes × their effects add up to no more than `room`. */
export interface Requirement {
  /** The rows of one setting are loosened together. */
  setting: string;
  /** Absent from a row that only serves the search. */
  condition?: Condition;
  effects: Float64Array;
  room: number;
  /** The room gained for each unit by which the condition is loosened. */
  roomPerUnit: number;
}

/** Leave to loosen every row of one setting by the same amount, at a price for each unit. */
export interface Loosening {
  setting: string;
  price: number;
  most: number;
}

/** A rebalance, stated in currency and quantities. The models scale it for the solver. */
export interface Problem {
  assetValue: number;
  /** The cost of moves that are already settled, and so left out. */
  settledCost: number;
  moves: readonly Move[];
  requirements: readonly Requirement[];
  loosenings: readonly Loosening[];
}

/** The size of each move, and how far each limit is loosened. */
export interface Plan {
  sizes: number[];
  loosened: number[];
}

export function movesOf(
  { lot, cost, premium = 0, mostBought, mostSold, closingSide }: Candidate,
  candidate: number,
): Move[] {
  const move = (sign: 1 | -1, most: Decimal | undefined): Move => ({
    candidate,
    sign,
    cost: sign > 0 ? cost + premium : cost,
    fee: cost,
    most: most?.toNumber() ?? Infinity,
    lot: lot.toNumber(),
    mostLots: most?.minus(most.mod(lot)).div(lot).toNumber() ?? Infinity,
    oddLot: sign === closingSide ? most!.mod(lot).toNumber() : 0,
  });
  const made = (sign: 1 | -1, most: Decimal | undefined) => (most?.lte(ZERO) ? [] : [move(sign, most)]);
  return [...made(1, mostBought), ...made(-1, mostSold)];
}

/** A size under this is a solver's noise, and no trade. */
export const NEGLIGIBLE_SHARE_OF_LOT = 1e-6;

export function idlePlan({ moves }: Problem): Plan {
  return { sizes: moves.map(() => 0), loosened: [] };
}

export function usedBy({ effects }: Requirement, { sizes }: Plan): number {
  return sizes.reduce((sum, size, move) => sum + size * effects[move]!, 0);
}

/** How far a plan oversteps a requirement. It is negative where there is room to spare. */
export function excessOf({ loosenings }: Problem, requirement: Requirement, plan: Plan): number {
  const loosened = plan.loosened[loosenings.findIndex(({ setting }) => setting === requirement.setting)] ?? 0;
  return usedBy(requirement, plan) - requirement.room - requirement.roomPerUnit * loosened;
}

export function planCost({ moves, loosenings, settledCost }: Problem, { sizes, loosened }: Plan): number {
  const trading = moves.reduce((sum, { cost }, move) => sum + cost * sizes[move]!, settledCost);
  return loosenings.reduce((sum, { price }, index) => sum + price * loosened[index]!, trading);
}

/** The same problem with less room in each requirement. */
export function tightened(problem: Problem, margins: readonly number[]): Problem {
  const requirements = problem.requirements.map((each, index) => ({ ...each, room: each.room - margins[index]! }));
  return { ...problem, requirements };
}

/** The exact quantity that a plan in whole lots trades of each candidate. */
export function quantitiesOf(moves: readonly Move[], candidates: readonly Candidate[], { sizes }: Plan): Decimal[] {
  const quantities = candidates.map(() => ZERO);
  moves.forEach(({ candidate, sign, most, lot, oddLot }, move) => {
    if (sizes[move] === 0) return;
    const exact = candidates[candidate]!;
    const size =
      oddLot > 0 && sizes[move] === most
        ? exact[sign > 0 ? 'mostBought' : 'mostSold']!
        : exact.lot.times(Math.round(sizes[move]! / lot));
    quantities[candidate] = quantities[candidate]!.plus(size.times(sign));
  });
  return quantities;
}
