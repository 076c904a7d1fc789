import type { CashflowsReport, Curves, RiskReport, Stress } from '../api/shapes.js';
import { brief, fixed, percent, plain, signed } from '../format.js';
import { PROTECTED, type Standing } from '../parts/tiles.js';
import type { Ink, Plot, Range, Series } from './plot.js';

/** With a book `before`, the two are set side by side. */
export function keyRatePlot(standing: Standing, before?: Standing): Plot {
  const readingAt = ({ limits }: Standing, tenor: string) =>
    limits.find((each) => each.limit === 'keyRateGap' && each.tenor === tenor);
  const all = standing.risk.keyRates.map(({ tenor }) => tenor);
  const limited = all.filter((tenor) => readingAt(standing, tenor));
  // Where the bands bound other gaps than the surplus's, only those gaps may be drawn in them.
  const whose = limited.length > 0 ? PROTECTED[standing.protect] : undefined;
  const tenors = whose ? limited : all;
  const barsOf = (book: Standing) => ({
    kind: 'bar' as const,
    values: tenors.map(
      (tenor) => (whose ? readingAt(book, tenor)?.value : book.risk.keyRates[all.indexOf(tenor)]?.gap) ?? null,
    ),
    breaches: tenors.map((tenor) =>
      book.risk.breaches.some((each) => each.limit === 'keyRateGap' && each.tenor === tenor),
    ),
  });
  const bands = tenors.map((tenor): Range | null => {
    const { bound = null, center = 0 } = readingAt(standing, tenor) ?? {};
    return bound === null ? null : [center - bound, center + bound];
  });
  const series: Series[] = [{ name: before ? 'After' : 'Gap', ink: 'first', ...barsOf(standing) }];
  if (before) series.unshift({ name: 'Before', ink: 'faint', isOutline: true, ...barsOf(before) });
  if (bands.some(Boolean)) series.push({ name: 'Limit', kind: 'band', ink: 'good', values: bands });
  return {
    label: 'Key-rate gaps',
    xTitle: 'Key rate',
    yTitle: whose ? `Years, for ${whose}` : 'Years',
    labels: tenors,
    series,
    write: (years) => fixed(years, 3),
    tick: plain,
  };
}

export function shiftPlot(stress: Stress, before?: Stress): Plot {
  const lineOf = ({ surplusCurve }: Stress) => ({
    kind: 'line' as const,
    values: surplusCurve.map(({ surplus }) => surplus),
  });
  const xs = stress.surplusCurve.map(({ shiftBp }) => shiftBp);
  const series: Series[] = [{ name: before ? 'After' : 'Surplus', ink: 'first', ...lineOf(stress) }];
  if (before) series.unshift({ name: 'Before', ink: 'faint', isOutline: true, ...lineOf(before) });
  return {
    label: 'Surplus against a parallel shift',
    xTitle: 'Shift, bp',
    yTitle: stress.currency,
    labels: xs.map((bp) => `${signed(bp)} bp`),
    xs,
    series,
    write: fixed,
    tick: brief,
  };
}

export function curvePlot({ curves }: Curves, rate: 'ratePct' | 'zeroPct'): Plot {
  const tenors = new Map(
    curves
      .flatMap(({ points, previous }) => [...(previous?.points ?? []), ...points])
      .map((each) => [each.years, each.tenor]),
  );
  const xs = [...tenors.keys()].sort((a, b) => a - b);
  const lineOf = (curve: string, { date, kind, points }: NonNullable<Curves['curves'][number]['previous']>) => ({
    name: `${curve}, ${rate === 'ratePct' ? kind : 'zero'}, ${date}`,
    kind: 'line' as const,
    values: xs.map((x) => points.find(({ years }) => years === x)?.[rate] ?? null),
  });
  const inks: Ink[] = ['first', 'second', 'third'];
  const series = curves.map((each, index): Series => ({ ...lineOf(each.curve, each), ink: inks[index]! }));
  const [own] = curves;
  if (own?.previous) series.push({ ...lineOf(own.curve, own.previous), ink: 'faint', isOutline: true });
  return {
    label: 'The curve',
    xTitle: 'Term, years',
    yTitle: rate === 'ratePct' ? '%' : '%, continuous',
    labels: xs.map((x) => tenors.get(x)!),
    xs,
    series,
    write: (pct) => fixed(pct, 3),
    tick: plain,
  };
}

export function flowsPlot({ cashflows, currency }: CashflowsReport): Plot {
  const yearOf = (flow?: { date: string }) => Number(flow?.date.slice(0, 4) ?? 0);
  const first = yearOf(cashflows[0]);
  const labels = Array.from({ length: yearOf(cashflows.at(-1)) - first + 1 }, (_none, index) => `${first + index}`);
  const byYear = (field: 'assets' | 'liabilities' | 'net', sign = 1) => {
    const sums = labels.map(() => 0);
    for (const flow of cashflows) sums[yearOf(flow) - first]! += sign * Number(flow[field]);
    return sums;
  };
  const series: Series[] = [
    { name: 'Assets, in', kind: 'bar', ink: 'first', values: byYear('assets') },
    { name: 'Liabilities, out', kind: 'bar', ink: 'second', isOutline: true, values: byYear('liabilities', -1) },
    { name: 'Net', kind: 'line', ink: 'text', values: byYear('net') },
  ];
  return {
    label: 'Flows',
    xTitle: 'Year',
    yTitle: currency,
    labels,
    series,
    write: fixed,
    tick: brief,
    isStacked: true,
  };
}

export const MEASURES = ['Surplus', 'Funding ratio', 'Duration gap', 'Convexity gap'] as const;

export function historyPlot(reports: readonly RiskReport[], measure: (typeof MEASURES)[number]): Plot {
  const { field, ...axis } = {
    Surplus: { field: 'surplus' as const, yTitle: reports[0]?.currency ?? '', write: fixed, tick: brief },
    'Funding ratio': { field: 'fundingRatio' as const, yTitle: 'Assets ÷ liabilities', write: percent, tick: percent },
    'Duration gap': {
      field: 'durationGap' as const,
      yTitle: 'Years',
      write: (gap: number) => fixed(gap, 3),
      tick: plain,
    },
    'Convexity gap': {
      field: 'convexityGap' as const,
      yTitle: 'Years²',
      write: (gap: number) => fixed(gap, 2),
      tick: plain,
    },
  }[measure];
  const [values, breaches] = [reports.map((each) => each[field]), reports.map((each) => each.breaches.length > 0)];
  const series: Series[] = [{ name: measure, kind: 'line', ink: 'first', values, breaches }];
  return { label: 'History', xTitle: 'Business date', labels: reports.map(({ date }) => date), series, ...axis };
}
