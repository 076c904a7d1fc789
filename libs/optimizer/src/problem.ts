import { type Decimal, ZERO } from '#basics';
import type { LimitName } from '#portfolio';
import type { BalanceSheet, Condition, Exposure } from '#risk';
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
  condition: Condition;
  effects: Float64Array;
  room: number;
  /** The room gained for each unit by which the condition is loosened. */
  roomPerUnit: number;
}

/** Leave to loosen every condition of one limit by the same amount, at a price for each unit. */
export interface Loosening {
  limit: LimitName;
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

function movesOf({ lot, cost, premium = 0, mostBought, mostSold, closingSide }: Candidate, candidate: number): Move[] {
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
  return [move(1, mostBought), move(-1, mostSold)].filter(({ most }) => most > 0);
}

function sheetChange(
  { exposure, outlay, margin = 0 }: Candidate,
  { sign, fee }: Move,
  nothing: Exposure,
): BalanceSheet {
  const cash = -sign * outlay - fee;
  const assets = {
    value: sign * exposure.value + cash,
    dollarDuration: sign * exposure.dollarDuration,
    dollarConvexity: sign * exposure.dollarConvexity,
    dollarKeyRates: exposure.dollarKeyRates.map((slope) => sign * slope),
  };
  return { assets, liabilities: nothing, cash, initialMargin: margin };
}

/** A bound on amount ÷ assets is linear once multiplied out, with the costs that leave the assets counted. */
export function problemFor(
  sheet: BalanceSheet,
  conditions: readonly Condition[],
  candidates: readonly Candidate[],
): Problem {
  const moves = candidates.flatMap(movesOf);
  const dollarKeyRates = sheet.assets.dollarKeyRates.map(() => 0);
  const nothing = { value: 0, dollarDuration: 0, dollarConvexity: 0, dollarKeyRates };
  const changes = moves.map((move) => sheetChange(candidates[move.candidate]!, move, nothing));

  const requirements = conditions.flatMap((condition) => {
    const { shape, bound, isPerAssets } = condition;
    const ceiling = shape === 'band' ? bound : -bound;
    return (shape === 'band' ? [1, -1] : [-1]).map((side) => {
      const use = (of: BalanceSheet) => side * condition.amount(of) - (isPerAssets ? ceiling * of.assets.value : 0);
      return {
        condition,
        effects: Float64Array.from(changes, use),
        room: (isPerAssets ? 0 : ceiling) - use(sheet),
        roomPerUnit: isPerAssets ? sheet.assets.value : 1,
      };
    });
  });
  return { assetValue: sheet.assets.value, settledCost: 0, moves, requirements, loosenings: [] };
}

/** How far a plan oversteps a requirement. It is negative where there is room to spare. */
export function excessOf({ loosenings }: Problem, requirement: Requirement, { sizes, loosened }: Plan): number {
  const { condition, effects, room, roomPerUnit } = requirement;
  const used = sizes.reduce((sum, size, move) => sum + size * effects[move]!, 0);
  return used - room - roomPerUnit * (loosened[loosenings.findIndex(({ limit }) => limit === condition.limit)] ?? 0);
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
export function quantitiesOf({ moves }: Problem, candidates: readonly Candidate[], { sizes }: Plan): Decimal[] {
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
