import { counted, printable } from '#basics';
import type { Breach, Heading, IncompleteReport, RiskReport, Warning } from '#risk';
import { boundText, figure, limitFigure, limitLabel, unevaluatedTexts } from '#service';
import { grouped, sections, table } from './format.js';

export function headingText({ portfolio, date, currency, position }: Heading): string {
  return `${printable(portfolio)} on ${date}, in ${currency}, at position ${position}`;
}

export function warningsText(warnings: readonly Warning[]): string {
  return warnings.map(({ message }) => `Warning: ${printable(message)}`).join('\n');
}

function breachesText(breaches: readonly Breach[]): string {
  if (breaches.length === 0) return 'No limit is breached.';
  const rows = breaches.map((breach) => [
    limitLabel(breach),
    limitFigure(breach.limit, breach.value),
    boundText(breach),
  ]);
  const reasons = unevaluatedTexts(breaches).map(printable);
  return sections(table([`${counted(breaches.length, 'limit')} breached`, 'Value', 'Limit'], rows), reasons.join('\n'));
}

export function riskText(report: RiskReport): string {
  const { assets, liabilities, surplus, fundingRatio, durationGap, convexityGap } = report;
  const side = (name: string, { value, duration, convexity, dv01 }: RiskReport['liabilities']) => [
    ...[name, figure(value, 0)],
    ...[figure(duration, 4), figure(convexity, 2), figure(dv01, 0)],
  ];
  const sheet = [
    side('Assets', assets),
    ['  of which cash', figure(assets.cash, 0), '', '', ''],
    ...(assets.initialMargin ? [['    tied up as margin', figure(assets.initialMargin, 0), '', '', '']] : []),
    side('Liabilities', liabilities),
    side('Surplus and gaps', {
      value: surplus,
      duration: durationGap,
      convexity: convexityGap,
      dv01: assets.dv01 - liabilities.dv01,
    }),
    ['Funding ratio', fundingRatio === null ? 'n/a' : `${figure(100 * fundingRatio, 2)}%`, '', '', ''],
  ];
  const keys = report.keyRates.map((key) => [
    key.tenor,
    ...[key.assets, key.liabilities, key.gap].map((years) => figure(years, 4)),
    figure(key.dv01, 0),
  ]);
  return sections(
    headingText(report),
    table(['', 'Value', 'Duration', 'Convexity', 'DV01'], sheet),
    table(['Key rate', 'Assets', 'Liabilities', 'Gap', 'Surplus DV01'], keys),
    report.hasLimits ? breachesText(report.breaches) : 'No limits are set. A policy.set event sets them.',
    warningsText(report.warnings),
  );
}

export function incompleteText(report: IncompleteReport): string {
  const rows = report.unpriced.map(({ instrument, quantity, message }) => [instrument, grouped(quantity), message]);
  return sections(
    headingText(report),
    table(['Cannot be priced', 'Quantity', 'Cause'], rows, 3),
    `The assets, the gaps and the breaches are unknown. The liabilities are worth ${figure(report.liabilities.value, 0)}.`,
    warningsText(report.warnings),
  );
}
