import { counted } from '#basics';
import type { ViewReport } from '#risk';
import { figure } from '#service';
import { table } from './format.js';

function outcomesTable(title: string, rows: readonly (ViewReport<'solvency2'>['up'] & { name: string })[]): string {
  return table(
    [title, 'Surplus change', 'Surplus', 'Funding ratio'],
    rows.map((row) => [row.name, figure(row.surplusChange, 0), figure(row.surplus, 0), figure(row.fundingRatio, 4)]),
  );
}

export function stressParts({ scenarios, surplusCurve }: ViewReport<'stress'>): string[] {
  return [
    outcomesTable('Scenario', scenarios),
    outcomesTable(
      'Parallel shift',
      surplusCurve.map((row) => ({ ...row, name: `${row.shiftBp > 0 ? '+' : ''}${row.shiftBp} bp` })),
    ),
  ];
}

export function solvency2Parts({ rules, capital, binding, up, down, rates }: ViewReport<'solvency2'>): string[] {
  return [
    `Under the ${rules} rules the capital is ${figure(capital, 0)}${binding ? `, from the ${binding} shock` : ''}.`,
    outcomesTable('Shock', [
      { name: 'Up', ...up },
      { name: 'Down', ...down },
    ]),
    table(
      ['Tenor', 'Rate %', 'Up %', 'Down %'],
      rates.map((row) => [row.tenor, ...[row.ratePct, row.upPct, row.downPct].map((pct) => figure(pct, 3))]),
    ),
  ];
}

export function valueAtRiskParts(report: ViewReport<'value-at-risk'>): (string | false)[] {
  const { confidencePct, horizonDays, window, from, to, methods, components, worstDays } = report;
  return [
    `At ${confidencePct}% over ${counted(horizonDays, 'day')}, from ${window} daily changes between ${from} and ${to}.`,
    table(
      ['Method', 'Value at risk', 'Expected shortfall'],
      methods.map((row) => [row.method, figure(row.valueAtRisk, 0), figure(row.expectedShortfall, 0)]),
    ),
    table(
      ['Component', 'Daily deviation, bp', 'Variance %', 'DV01'],
      components.map((row, index) => [
        `${index + 1}`,
        figure(row.deviationBp, 2),
        figure(row.variancePct, 1),
        figure(row.dv01, 0),
      ]),
    ),
    worstDays.length > 0 &&
      table(
        ['Worst days', 'Loss'],
        worstDays.map(({ date, loss }) => [date, figure(loss, 0)]),
      ),
  ];
}

export function varBacktestParts(report: ViewReport<'var-backtest'>): (string | false)[] {
  const { method, book, confidencePct, from, to, days, exceptions } = report;
  return [
    `The ${book} book's one-day ${confidencePct}% ${method} value at risk, on ${counted(days, 'day')} from ${from} to ${to}.\n` +
      `${counted(exceptions.length, 'exception')} against ${figure(report.expectedExceptions, 1)} expected: ` +
      `the ${report.zone} zone, with a Kupiec p-value of ${figure(report.kupiecPValue, 4)}.`,
    exceptions.length > 0 &&
      table(
        ['Date', 'Loss', 'Value at risk'],
        exceptions.map((row) => [row.date, figure(row.loss, 0), figure(row.valueAtRisk, 0)]),
      ),
  ];
}
