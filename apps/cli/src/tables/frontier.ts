import { minorDigits } from '#basics';
import type { Frontier } from '#optimizer';
import { figure, limitFigure, limitLabel } from '#service';
import { sections, table } from './format.js';
import { headingText, warningsText } from './risk.js';

export function frontierText(frontier: Frontier): string {
  const { limit, policyTarget, currency, points, warnings } = frontier;
  const money = (amount: number | null) => figure(amount, minorDigits(currency));
  const rows = points.map((point) => [
    `${limitFigure(limit, point.target)}${point.target === policyTarget ? ' (policy)' : ''}`,
    point.status,
    ...[point.cost, point.stepCost, point.lowerBound].map(money),
    String(point.tradeCount),
    point.isWithinLimits ? 'yes' : 'no',
  ]);
  return sections(
    headingText(frontier),
    table(
      [`${limitLabel(frontier)} target`, 'Status', 'Cost', 'This step', 'Lower bound', 'Trades', 'Within limits'],
      rows,
      2,
    ),
    warningsText(warnings),
  );
}
