import { type Backtest, STRATEGY_LABELS, type StrategyResult } from '#backtest';
import { counted } from '#basics';
import type { Warning } from '#risk';
import { figure } from '#service';

const compactFormat = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** Such as 1.25M. */
export const compact = (amount: number): string => compactFormat.format(amount + 0);

export const removedText = ({ removedPct }: StrategyResult): string =>
  removedPct === null ? 'n/a' : `${figure(removedPct, 2)}%`;

export function titleOf({ portfolio, from, to }: Backtest): string {
  return `Back-test of ${portfolio}, ${from} to ${to}`;
}

export function subtitleOf({ strategies, currency, opening, position }: Backtest): string {
  const [assets, surplus] = [figure(opening.assets, 0), figure(opening.surplus, 0)];
  const days = counted(strategies[0]!.days.length, 'day');
  return `${days} in ${currency}, from assets of ${assets} and a surplus of ${surplus}. Position ${position}.`;
}

/** A column for each strategy, and a row for each measure. */
export function summaryOf({ strategies }: Backtest): { head: string[]; rows: string[][] } {
  const row = (label: string, pick: (result: StrategyResult) => number) => [
    label,
    ...strategies.map((result) => figure(pick(result), 0)),
  ];
  const ifAny = (...[label, pick]: Parameters<typeof row>) => (strategies.some(pick) ? [row(label, pick)] : []);
  return {
    head: ['', ...strategies.map(({ strategy }) => STRATEGY_LABELS[strategy])],
    rows: [
      row('Daily volatility', (each) => each.volatility),
      ['Volatility removed', ...strategies.map(removedText)],
      row('Worst drawdown', (each) => each.worstDrawdown),
      row('Worst day', (each) => each.worstDay),
      row('Net change', (each) => each.netChange),
      ...ifAny('External flows', (each) => each.external),
      row('Rebalances', (each) => each.rebalances),
      row('Turnover', (each) => each.turnover),
      row('Derivative notional', (each) => each.derivativeNotional),
      row('Cost', (each) => each.cost),
      row('Days in breach', (each) => each.daysInBreach),
      row('Infeasible proposals', (each) => each.infeasible),
      ...ifAny('Refused proposals', (each) => each.refused),
    ],
  };
}

/** What several strategies say in the same words is said once. */
export function warningsOf({ warnings, strategies }: Backtest): Warning[] {
  const all = strategies.flatMap((result) => result.warnings.map((warning) => ({ ...warning, result })));
  const own = all
    .filter(({ message }, index) => all.findIndex((other) => other.message === message) === index)
    .map(({ code, message }) => {
      const labels = all.flatMap((other) => (other.message === message ? STRATEGY_LABELS[other.result.strategy] : []));
      return { code, message: labels.length === strategies.length ? message : `${labels.join('; ')}. ${message}` };
    });
  return [...warnings, ...own];
}

/** The least and the most of some series, and of zero. They are never equal. */
export function rangeOf(series: readonly (readonly number[])[]): [least: number, most: number] {
  const [least, most] = [Math.min, Math.max].map((pick) => pick(0, ...series.map((values) => pick(...values))));
  return least === most ? [-1, 1] : [least!, most!];
}
