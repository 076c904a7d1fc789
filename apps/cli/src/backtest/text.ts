import { type Backtest, gainsOf, type Progress, STRATEGY_LABELS } from '#backtest';
import { counted, printable } from '#basics';
import { sections, table } from '../tables/format.js';
import { warningsText } from '../tables/risk.js';
import { compact, rangeOf, subtitleOf, summaryOf, titleOf, warningsOf } from './summary.js';

const [COLUMNS, ROWS, LABEL_WIDTH] = [70, 5, 7];

// A Braille character is a grid of dots, two wide and four high. These are their bits, by row and then column.
const BLANK = 0x2800;
const DOTS = [
  [0x01, 0x08],
  [0x02, 0x10],
  [0x04, 0x20],
  [0x40, 0x80],
];

function plot(values: readonly number[], [least, most]: [number, number]): string[] {
  const cells = Array.from({ length: ROWS }, () => new Array<number>(COLUMNS).fill(0));
  const pointOf = (index: number) => ({
    x: (index / (values.length - 1)) * (2 * COLUMNS - 1),
    y: ((most - values[index]!) / (most - least)) * (4 * ROWS - 1),
  });
  for (let index = 1; index < values.length; index++) {
    const [from, to] = [pointOf(index - 1), pointOf(index)];
    const steps = Math.ceil(Math.max(to.x - from.x, Math.abs(to.y - from.y)));
    for (let step = 0; step <= steps; step++) {
      const along = (axis: 'x' | 'y') => Math.round(from[axis] + ((to[axis] - from[axis]) * step) / steps);
      const [x, y] = [along('x'), along('y')];
      cells[y >> 2]![x >> 1]! |= DOTS[y % 4]![x % 2]!;
    }
  }
  return cells.map((row, index) => {
    const label = index === 0 ? compact(most) : index === ROWS - 1 ? compact(least) : '';
    const line = row.map((dots) => (dots ? String.fromCodePoint(BLANK + dots) : ' ')).join('');
    return `${label.padStart(LABEL_WIDTH)} ${label ? '┤' : '│'}${line}`.trimEnd();
  });
}

function chartText({ strategies, opening, from, to }: Backtest): string {
  const series = strategies.map(({ days }) => gainsOf(days, opening.surplus));
  const range = rangeOf(series);
  const indent = ' '.repeat(LABEL_WIDTH + 2);
  return [
    'Surplus gained since the start, after costs and without external flows, on one scale',
    ...strategies.flatMap(({ strategy }, index) => [
      indent + STRATEGY_LABELS[strategy],
      ...plot(series[index]!, range),
    ]),
    indent + from + to.padStart(COLUMNS - from.length),
  ].join('\n');
}

export function progressText({ date, done, total, rebalances, infeasible }: Progress): string {
  return `${date}: day ${done} of ${total}, ${counted(rebalances, 'rebalance')}${infeasible > 0 ? `, ${infeasible} infeasible` : ''}`;
}

export function backtestText(result: Backtest): string {
  const { head, rows } = summaryOf(result);
  const { kept } = result;
  return sections(
    `${printable(titleOf(result))}\n${subtitleOf(result)}`,
    table(head, rows),
    chartText(result),
    warningsText(warningsOf(result)),
    kept &&
      `${STRATEGY_LABELS[kept.strategy]}: ${counted(kept.position, 'event')} are kept in ${printable(kept.database)}.\n` +
        `Head ${kept.hash}`,
  );
}
