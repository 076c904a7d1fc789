import type { BacktestDay, Statistics } from './result.js';

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const changesOf = (days: readonly BacktestDay[]): number[] => days.flatMap(({ change }) => change ?? []);

function volatilityOf(days: readonly BacktestDay[]): number {
  const changes = changesOf(days);
  const mean = sum(changes) / changes.length;
  return Math.sqrt(sum(changes.map((change) => (change - mean) ** 2)) / (changes.length - 1));
}

/** The surplus gained since the opening at each close, without external flows. It starts with the first hedge's cost. */
export function gainsOf(days: readonly BacktestDay[], openingSurplus: number): number[] {
  let external = 0;
  return days.map((day) => day.surplus - openingSurplus - (external += day.external));
}

function worstDrawdownOf(gains: readonly number[]): number {
  let [peak, worst] = [0, 0];
  for (const gain of gains) {
    peak = Math.max(peak, gain);
    worst = Math.max(worst, peak - gain);
  }
  return worst;
}

export function statisticsOf(
  days: readonly BacktestDay[],
  unhedged: readonly BacktestDay[],
  openingSurplus: number,
): Statistics {
  const [volatility, unhedgedVolatility] = [volatilityOf(days), volatilityOf(unhedged)];
  const gains = gainsOf(days, openingSurplus);
  const count = (outcome: BacktestDay['outcome']) => days.filter((day) => day.outcome === outcome).length;
  // Amounts have at most four places, and beyond them a sum is only the noise of binary fractions.
  const total = (amount: 'external' | 'turnover' | 'derivativeNotional' | 'cost') =>
    Number(sum(days.map((day) => day[amount])).toFixed(4));
  return {
    volatility,
    removedPct: unhedgedVolatility > 0 ? 100 * (1 - volatility / unhedgedVolatility) : null,
    worstDrawdown: worstDrawdownOf(gains),
    worstDay: Math.min(...changesOf(days)),
    netChange: gains.at(-1)!,
    external: total('external'),
    rebalances: count('executed'),
    turnover: total('turnover'),
    derivativeNotional: total('derivativeNotional'),
    cost: total('cost'),
    daysInBreach: days.filter(({ breaches }) => breaches.length > 0).length,
    infeasible: count('infeasible'),
    refused: count('refused'),
  };
}
