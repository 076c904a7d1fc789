import type { ChartConfiguration, ChartDataset } from 'chart.js';

/** Each is a custom property of the style sheet, so that charts follow the light and dark schemes. */
export type Ink = 'first' | 'second' | 'third' | 'faint' | 'bad' | 'good' | 'text';

export type Range = [low: number, high: number];

export interface Series {
  name: string;
  kind: 'bar' | 'line' | 'band';
  values: (number | Range | null)[];
  ink: Ink;
  /** Hollow bars, or a dashed line. */
  isOutline?: boolean;
  /** The points in breach. They are red, and also carry a triangle. */
  breaches?: boolean[];
}

/** What a chart shows. Its picture and its table are both made from this. */
export interface Plot {
  label: string;
  xTitle: string;
  yTitle: string;
  labels: string[];
  /** Where the labels lie on a numeric axis. With none they are evenly spaced. */
  xs?: number[];
  series: Series[];
  write: (value: number) => string;
  /** The same, but short enough for an axis. */
  tick: (value: number) => string;
  isStacked?: boolean;
}

export function valueText({ write }: Plot, value: number | Range | null | undefined): string {
  if (value === null || value === undefined) return '';
  return typeof value === 'number' ? write(value) : `${write(value[0])} to ${write(value[1])}`;
}

type Colour = (name: string) => string;
type Kind = 'bar' | 'line';

function datasetOf({ xs, labels }: Plot, series: Series, colour: Colour): ChartDataset<Kind, unknown[]> {
  const { name: label, kind, values, isOutline, breaches = [] } = series;
  const data = xs ? values.map((y, index) => ({ x: xs[index], y })) : values;
  const ink = colour(series.ink);
  const inks = values.map((_value, index) => (breaches[index] ? colour('bad') : ink));
  if (kind === 'band') {
    const look = { backgroundColor: `${ink}1f`, borderColor: `${ink}99`, borderWidth: { top: 1, bottom: 1 } };
    const size = { grouped: false, barPercentage: 1, categoryPercentage: 0.9 };
    return { type: 'bar', label, data, ...look, ...size, borderSkipped: false, order: 2 };
  }
  if (kind === 'bar') {
    const fill = isOutline ? inks.map((each) => `${each}22`) : inks;
    const look = { backgroundColor: fill, borderColor: inks, borderWidth: isOutline ? 1.5 : 0, borderRadius: 2 };
    return { type: 'bar', label, data, ...look, maxBarThickness: 34, categoryPercentage: 0.75, order: 1 };
  }
  const dot = labels.length <= 16 && !isOutline ? 2.5 : 0;
  return {
    type: 'line',
    label,
    data,
    borderColor: ink,
    borderWidth: 2,
    borderDash: isOutline ? [5, 4] : [],
    pointRadius: values.map((_value, index) => (breaches[index] ? 4 : dot)),
    pointStyle: values.map((_value, index) => (breaches[index] ? 'triangle' : 'circle')),
    pointBackgroundColor: inks,
    pointBorderWidth: 0,
    backgroundColor: ink,
    spanGaps: true,
    order: 0,
  };
}

export function configOf(plot: Plot, colour: Colour): ChartConfiguration<Kind, unknown[]> {
  const { labels, xs, series, isStacked = false } = plot;
  const bars = series.findLast(({ kind }) => kind === 'bar');
  const ticks = { color: colour('muted'), maxRotation: 0, autoSkipPadding: 14 };
  const title = (text: string) => ({ display: true, text, color: colour('muted'), padding: 2 });
  const gridInk = ({ tick }: { tick?: { value: number } }) => colour(tick?.value === 0 ? 'faint' : 'grid');
  const shared = { stacked: isStacked, border: { display: false } };
  return {
    type: bars ? 'bar' : 'line',
    data: {
      labels: xs ? [] : labels.map((label, index) => (bars?.breaches?.[index] ? `▲ ${label}` : label)),
      datasets: series.map((each) => datasetOf(plot, each, colour)),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: 'en-US',
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: {
          ...shared,
          ...(xs
            ? { type: 'linear', bounds: 'data', beginAtZero: true, grid: { color: gridInk } }
            : { grid: { display: false } }),
          // Every bar of a few keeps its label, turned if need be.
          ticks: bars && labels.length <= 16 ? { ...ticks, autoSkip: false, maxRotation: 90 } : ticks,
          title: title(plot.xTitle),
        },
        y: {
          ...shared,
          grace: '5%',
          grid: { color: gridInk },
          ticks: { ...ticks, maxTicksLimit: 7, callback: (value) => plot.tick(Number(value)) },
          title: title(plot.yTitle),
        },
      },
      plugins: {
        tooltip: {
          displayColors: false,
          callbacks: {
            title: ([item]) => item && labels[item.dataIndex],
            label: ({ datasetIndex, dataIndex }) => {
              const { name, values } = series[datasetIndex]!;
              return values[dataIndex] === null ? [] : `${name}: ${valueText(plot, values[dataIndex])}`;
            },
          },
        },
      },
    },
  };
}
