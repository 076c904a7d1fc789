import { counted } from '#basics';
import { dayText, yearsBetween } from '#market';
import type { Valuation } from '../book.js';
import { BASIS_POINTS } from '../measures.js';
import type { Warning } from '../report.js';
import type { CurveChange } from '../scenarios/history.js';
import type { LossMethod, LossModel } from './loss-models.js';

const MOST_USUAL_DAILY_BP = 200;
const LEAST_KEY_RATES = 5;
const LEAST_EXPLAINED_PCT = 95;
const LEAST_TESTED_DAYS = 250;

// A slip in one quote can lie between a policy's keys.
const WATCHED_YEARS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];

export function historyWarnings({ market, portfolio: { terms } }: Valuation, last: CurveChange): Warning[] {
  const warnings: Warning[] = [];
  if (terms.liabilityCurve !== terms.curve || terms.swapCurve !== terms.curve) {
    const message =
      "The history of the portfolio's own curve moves all its curves, so the risk of their moving apart is left out.";
    warnings.push({ code: 'curves-move-together', message });
  }
  if (last.to < market.today) {
    warnings.push({
      code: 'old-history',
      message: `The curve's latest one-day change ends on ${dayText(last.to)}, before the valuation date.`,
    });
  }
  return warnings;
}

export function jumpWarnings({ market, keyDays }: Valuation, changes: readonly CurveChange[]): Warning[] {
  const watched = [...WATCHED_YEARS, ...keyDays.map((day) => yearsBetween(market.today, day))];
  const jumps = changes
    .map(({ from, to, shift }) => ({
      from,
      to,
      sizeBp: BASIS_POINTS * Math.max(...watched.map((years) => Math.abs(shift(years)))),
    }))
    .filter(({ sizeBp }) => sizeBp > MOST_USUAL_DAILY_BP);
  const [largest] = jumps.toSorted((a, b) => b.sizeBp - a.sizeBp);
  if (!largest) return [];
  const message =
    `A rate moves by over ${MOST_USUAL_DAILY_BP} bp on ${counted(jumps.length, 'day')} of the history, and by ` +
    `${largest.sizeBp.toFixed(0)} bp from ${dayText(largest.from)} to ${dayText(largest.to)}. Check the units of those publications.`;
  return [{ code: 'unusual-history', message }];
}

export function keyRateWarnings({ keyRates }: Valuation, methods: readonly LossMethod[]): Warning[] {
  const onKeys = methods.filter((method) => method !== 'historical');
  if (onKeys.length === 0 || keyRates.length >= LEAST_KEY_RATES) return [];
  const message =
    `The policy has only ${counted(keyRates.length, 'key rate')}, so other moves of the curve are left out of ` +
    `${onKeys.join(', ')}. Give it at least ${LEAST_KEY_RATES}, or use the historical method.`;
  return [{ code: 'few-key-rates', message }];
}

/** Judged on the surplus's variance and not the rates': a hedged book's risk lies in the components that move least. */
export function componentWarnings(factors: ReturnType<LossModel['factors']>, kept: number): Warning[] {
  const varianceOf = (some: typeof factors) =>
    some.reduce((sum, { deviation, exposure }) => sum + (deviation * exposure) ** 2, 0);
  const [explained, whole] = [varianceOf(factors.slice(0, kept)), varianceOf(factors)];
  if (100 * explained >= LEAST_EXPLAINED_PCT * whole) return [];
  const message =
    `With ${counted(kept, 'component')}, principal-components covers ${Math.floor((100 * explained) / whole)}% of the ` +
    "surplus's variance, so its figures are too low. Ask for more components.";
  return [{ code: 'few-components', message }];
}

export function shortTestWarnings(days: number): Warning[] {
  if (days >= LEAST_TESTED_DAYS) return [];
  const message = `The test covers only ${counted(days, 'day')}. Under ${LEAST_TESTED_DAYS}, the zone and the p-value can pass a poor model.`;
  return [{ code: 'short-backtest', message }];
}
