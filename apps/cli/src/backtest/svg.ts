import { type Backtest, gainsOf, type Strategy, STRATEGY_LABELS, type StrategyResult } from '#backtest';
import { counted } from '#basics';
import { parseDay } from '#market';
import { escaped } from '#service';
import { compact, rangeOf, removedText, subtitleOf, titleOf } from './summary.js';

const [WIDTH, LEFT, RIGHT] = [980, 64, 770];
const [GAINS_TOP, GAINS_HEIGHT, STRIP_HEIGHT, STRIP_GAP, LINE_HEIGHT] = [104, 280, 72, 22, 17];
const MOST_DATE_TICKS = 8;

// Told apart with any kind of colour vision. Each line also has its name at its end.
const COLOURS: Record<Strategy, string> = {
  none: '#6b7280',
  duration: '#d55e00',
  convexity: '#009e73',
  full: '#0059a8',
};

type Scale = (value: number) => number;

function scale([least, most]: [number, number], from: number, to: number): Scale {
  return (value) => Number((from + ((value - least) / (most - least)) * (to - from)).toFixed(1));
}

const text = (x: number, y: number, words: string, attributes = '') =>
  `<text x="${x}" y="${y}" ${attributes}>${escaped(words)}</text>`;

const path = (steps: readonly string[], colour: string, width = 1, dashes = 'none') =>
  `<path d="${steps.join('')}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-dasharray="${dashes}" stroke-linejoin="round"/>`;

const gridLine = (y: number, label: string, colour = '#e5e7eb') =>
  path([`M${LEFT} ${y}H${RIGHT}`], colour) + text(LEFT - 8, y + 4, label, 'text-anchor="end"');

const heading = (y: number, words: string) => text(LEFT, y, words, 'font-size="14" font-weight="600" fill="#111827"');

const nameAt = (y: number, strategy: Strategy) =>
  text(RIGHT + 16, y, STRATEGY_LABELS[strategy], `font-weight="600" fill="${COLOURS[strategy]}"`);

/** Round amounts that cover a range. */
function ticksOver([least, most]: [number, number]): number[] {
  const power = 10 ** Math.floor(Math.log10((most - least) / 6));
  const step = power * [1, 2, 5, 10].find((times) => times * power * 6 >= most - least)!;
  const first = Math.floor(least / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_tick, index) => (first + index) * step);
}

/** The first dates of some years, or of months or days where the period is short. */
function dateAxis(dates: readonly string[], xs: readonly number[], y: number): string[] {
  const startsOf = (length: number) =>
    dates.flatMap((date, index) => {
      const label = date.slice(0, length);
      return dates[index - 1]?.startsWith(label) === false ? { label, x: xs[index]! } : [];
    });
  const starts = [4, 7].map(startsOf).find(({ length }) => length >= 4) ?? startsOf(10);
  const every = Math.ceil(starts.length / MOST_DATE_TICKS);
  return starts
    .filter((_start, index) => index % every === 0)
    .map(({ label, x }) => path([`M${x} ${y}v5`], '#9ca3af') + text(x, y + 18, label, 'text-anchor="middle"'));
}

function gainsPanel({ strategies, opening }: Backtest, xs: readonly number[]): string[] {
  const series = strategies.map(({ days }) => gainsOf(days, opening.surplus));
  const ticks = ticksOver(rangeOf(series));
  const y = scale([ticks[0]!, ticks.at(-1)!], GAINS_TOP + GAINS_HEIGHT, GAINS_TOP);
  const lines = strategies.map(({ strategy }, index) => ({ strategy, ys: series[index]!.map(y) }));
  let lastNameY = -Infinity;
  return [
    heading(GAINS_TOP - 16, 'Surplus gained since the start, after costs and without external flows'),
    ...ticks.map((tick) => gridLine(y(tick), compact(tick), tick === 0 ? '#9ca3af' : undefined)),
    ...lines.map(({ strategy, ys }) => {
      const steps = ys.map((each, index) => `${index === 0 ? 'M' : 'L'}${xs[index]!} ${each}`);
      // Where the convexity floor never binds, its line lies on that of duration only.
      return path(steps, COLOURS[strategy], strategy === 'full' ? 2.4 : 1.3, strategy === 'convexity' ? '9 9' : 'none');
    }),
    ...lines
      .toSorted((a, b) => a.ys.at(-1)! - b.ys.at(-1)!)
      .map(({ strategy, ys }) => {
        lastNameY = Math.max(ys.at(-1)!, lastNameY + LINE_HEIGHT);
        return (
          path([`M${RIGHT} ${ys.at(-1)!}L${RIGHT + 12} ${lastNameY}`], COLOURS[strategy], 0.6) +
          nameAt(lastNameY + 4, strategy)
        );
      }),
  ];
}

function strip(result: StrategyResult, xs: readonly number[], top: number, largest: number): string[] {
  const { strategy, days, volatility, rebalances, cost } = result;
  const y = scale([-largest, largest], top + STRIP_HEIGHT, top);
  const bars = days.map(({ change }, index) => `M${xs[index]!} ${y(0)}V${y(change ?? 0)}`);
  const marks = days.flatMap(({ outcome }, index) =>
    outcome === 'executed' ? `M${xs[index]!} ${top + STRIP_HEIGHT}v5` : [],
  );
  const facts = [
    `Volatility ${compact(volatility)} a day`,
    ...(strategy === 'none'
      ? []
      : [`${removedText(result)} removed`, `${counted(rebalances, 'rebalance')}, cost ${compact(cost)}`]),
  ];
  return [
    ...[largest, 0, -largest].map((tick) => gridLine(y(tick), compact(tick))),
    path(bars, COLOURS[strategy], Math.min(8, Math.max(0.9, 400 / days.length))),
    path(marks, '#111827'),
    nameAt(top + 12, strategy),
    ...facts.map((fact, index) => text(RIGHT + 16, top + 12 + LINE_HEIGHT * (index + 1), fact)),
  ];
}

/** It needs no script, style sheet or font of its own. */
export function backtestSvg(result: Backtest): string {
  const { strategies, from, to } = result;
  const dates = strategies[0]!.days.map(({ date }) => date);
  const xs = dates.map((date) => parseDay(date)!).map(scale([parseDay(from)!, parseDay(to)!], LEFT, RIGHT));
  const [, largest] = rangeOf(strategies.map(({ days }) => days.map(({ change }) => Math.abs(change ?? 0))));
  const stripsTop = GAINS_TOP + GAINS_HEIGHT + 76;
  const bottom = stripsTop + strategies.length * (STRIP_HEIGHT + STRIP_GAP) - STRIP_GAP + 8;
  const height = bottom + 36;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#4b5563">`,
    `<title>${escaped(titleOf(result))}</title>`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(LEFT, 32, titleOf(result), 'font-size="19" font-weight="600" fill="#111827"'),
    text(LEFT, 52, subtitleOf(result)),
    ...gainsPanel(result, xs),
    ...dateAxis(dates, xs, GAINS_TOP + GAINS_HEIGHT),
    heading(stripsTop - 16, "Each day's change, on one scale. A tick below marks a rebalance"),
    ...strategies.flatMap((each, index) => strip(each, xs, stripsTop + index * (STRIP_HEIGHT + STRIP_GAP), largest)),
    ...dateAxis(dates, xs, bottom),
    '</svg>\n',
  ].join('\n');
}
