import { printable } from '#basics';
import type { ViewName, ViewReport } from '#risk';
import { figure, limitFigure, limitLabel } from '#service';
import { grouped, sections, table } from './format.js';
import { cashflowsText, positionsText } from './holdings.js';
import { headingText, riskText, warningsText } from './risk.js';
import { solvency2Parts, stressParts, valueAtRiskParts, varBacktestParts } from './stress.js';

const MOST_CONTRIBUTIONS = 20;

const money = (value: number | null) => figure(value, 0);
const years = (value: number | null) => figure(value, 4);

function keyRatesParts(report: ViewReport<'key-rates'>): (string | false)[] {
  const { byZeroRate, byParQuote, contributions, convexityMatrix, worstDirection } = report;
  const tenors = byZeroRate.keyRates.map(({ tenor }) => tenor);
  const keyTable = (title: string, rows: typeof byZeroRate.keyRates) =>
    table(
      [title, 'Assets', 'Liabilities', 'Gap', 'DV01'],
      rows.map((row) => [row.tenor, ...[row.assets, row.liabilities, row.gap].map(years), money(row.dv01)]),
    );
  return [
    keyTable('By zero rate', byZeroRate.keyRates),
    keyTable(`By ${byParQuote.quotes} par quote of ${byParQuote.curve}`, byParQuote.keyRates),
    table(
      ['Position', 'Value', 'Years of duration', 'DV01'],
      contributions
        .slice(0, MOST_CONTRIBUTIONS)
        .map((row) => [row.instrument, money(row.value), years(row.durationContribution), money(row.dv01)]),
    ),
    contributions.length > MOST_CONTRIBUTIONS &&
      `These are the largest of ${contributions.length} positions. --json gives them all.`,
    table(
      ['Convexity', ...tenors],
      convexityMatrix.map((row, key) => [tenors[key]!, ...row.map((entry) => figure(entry, 2))]),
    ),
    `The least eigenvalue is ${years(report.leastEigenvalue)}.`,
    worstDirection !== null &&
      sections(
        table(['Worst shift', ...tenors], [['bp', ...worstDirection.shiftsBp.map((size) => figure(size, 2))]]),
        `That shift, 1 bp long, changes the surplus by ${money(worstDirection.surplusChange)}.`,
      ),
  ];
}

function durationsParts(report: ViewReport<'durations'>): string[] {
  const { assets, liabilities, gap, assetI, assetII } = report;
  return [
    table(
      ['', 'Assets', 'Liabilities', 'Gap'],
      [
        ...(['d1', 'd2', 'd3'] as const).map((name) => [
          name.toUpperCase(),
          ...[assets, liabilities, gap].map((side) => years(side[name])),
        ]),
        ['M²', years(assets.mSquared), years(liabilities.mSquared), ''],
      ],
    ),
    table(
      ['', 'Value', 'Duration'],
      [
        ['Asset I', money(assetI.value), years(assetI.duration)],
        ['Asset II', money(assetII.value), years(assetII.duration)],
        ['Surplus', money(report.surplus), years(report.surplusDuration)],
      ],
    ),
    report.basisRiskPct === null
      ? ''
      : `Basis risk: +100 bp takes ${figure(report.basisRiskPct, 2)}% of the surplus, or ${figure(report.revaluedBasisRiskPct, 2)}% by full revaluation.`,
    `An asset duration of ${years(report.immunizingDuration)} closes the gap.`,
  ];
}

function liquidityParts({ freeCash, firstShortfall, lowest, cashflows }: ViewReport<'liquidity'>): string[] {
  const monthEnds = cashflows.filter(({ date }, index) => cashflows[index + 1]?.date.slice(0, 7) !== date.slice(0, 7));
  return [
    table(
      ['Last flow of the month', 'Cumulative cash'],
      [['Now', grouped(freeCash, 2)], ...monthEnds.map(({ date, balance }) => [date, grouped(balance, 2)])],
    ),
    firstShortfall
      ? `Cash first runs short on ${firstShortfall.date}, at ${grouped(firstShortfall.balance, 2)}.`
      : 'Cash never runs short.',
    `It is lowest on ${lowest.date}, at ${grouped(lowest.balance, 2)}.`,
  ];
}

function framed<Report extends ViewReport>(parts: (report: Report) => (string | false)[]) {
  return (report: Report) =>
    sections(headingText(report), ...parts(report), 'warnings' in report && warningsText(report.warnings));
}

const TEXTS: { [Name in ViewName]: (report: ViewReport<Name>) => string } = {
  risk: riskText,
  positions: positionsText,
  cashflows: cashflowsText,
  'key-rates': framed(keyRatesParts),
  durations: framed(durationsParts),
  'maturity-gap': framed(({ periods }) => [
    table(
      ['Up to', 'Assets', 'Liabilities', 'Gap', 'Cumulative'],
      periods.map((row) => [
        row.tenor ?? 'Later',
        ...[row.assets, row.liabilities, row.gap, row.cumulativeGap].map(money),
      ]),
    ),
  ]),
  liquidity: framed(liquidityParts),
  drift: framed(({ steps, firstBreach }) => [
    table(
      ['Date', 'Cash', 'Surplus', 'Asset duration', 'Liability duration', 'Duration gap'],
      steps.map((row) => [
        row.date,
        money(row.cash),
        money(row.surplus),
        ...[row.assetDuration, row.liabilityDuration, row.durationGap].map(years),
      ]),
    ),
    firstBreach !== null && `The duration gap is past its limit on ${firstBreach}.`,
  ]),
  immunization: framed(({ verdicts, shiu: { worstShift } }) => [
    ...verdicts.map(
      ({ condition, holds, reason }) => `${condition}: ${holds ? 'holds' : 'fails'}\n  ${printable(reason)}`,
    ),
    `The worst parallel shift from -300 to +1000 bp is ${worstShift.shiftBp} bp, which changes the surplus by ${money(worstShift.surplusChange)}.`,
  ]),
  limits: framed(({ limits }) => [
    limits.length === 0
      ? 'No limits are set. A policy.set event sets them.'
      : table(
          ['Limit', 'State', 'Value', 'Bound', 'Target'],
          limits.map((row) => [
            limitLabel(row),
            row.isBreached ? 'breached' : row.bound === null ? 'target only' : 'holds',
            ...[row.value, row.bound, row.target ?? null].map((each) => limitFigure(row.limit, each)),
          ]),
          2,
        ),
  ]),
  stress: framed(stressParts),
  solvency2: framed(solvency2Parts),
  'value-at-risk': framed(valueAtRiskParts),
  'var-backtest': framed(varBacktestParts),
};

export function viewText<Name extends ViewName>(view: Name, report: ViewReport<Name>): string {
  return TEXTS[view](report);
}
