import { counted } from '#basics';
import type { RiskReport } from '../report.js';

export interface OneSidedStart {
  /** How many of the first reports lack a side. */
  count: number;
  message: string;
}

/**
 * Holdings and liabilities seldom start on the same date. Until both have, a history's surplus is only one side of the
 * book, and its jump when the other arrives is no gain or loss.
 */
export function oneSidedStart(reports: readonly RiskReport[]): OneSidedStart | undefined {
  const count = reports.findIndex(({ assets, liabilities }) => assets.value !== 0 && liabilities.value !== 0);
  if (count <= 0) return undefined;
  const side = reports[count - 1]!.liabilities.value === 0 ? 'liabilities' : 'assets';
  const message =
    `The book has no ${side} before ${reports[count]!.date}, ` +
    `so the surplus and gaps of the ${counted(count, 'date')} before that leave them out.`;
  return { count, message };
}
