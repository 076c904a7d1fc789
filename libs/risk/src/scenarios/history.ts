import { counted, lastWhile, Refusal, shown } from '#basics';
import { type Day, dayText, fitCurve, nominalYears, type Shift, shiftBetween } from '#market';
import type { Publication } from '#portfolio';
import type { Setting } from './scenario.js';

// A long weekend with its holidays. Two curves that are further apart are not one day's move.
export const LONGEST_CLOSURE_DAYS = 7;

export interface CurveChange {
  from: Day;
  to: Day;
  shift: Shift;
}

/** The last publication of each date of the portfolio's curve, up to the valuation date. */
export function closes({ market }: Setting): Publication[] {
  return market.history('curve').filter(({ date }, index, all) => all[index + 1]?.date !== date);
}

function changeBetween(before: Publication, after: Publication): CurveChange {
  const longest = ({ quotes }: Publication) => Math.max(...quotes.points.map(({ tenor }) => nominalYears(tenor)));
  // Where only one of the two quotes the long end, their difference there is a change of tenors and not of rates.
  const reach = longest(before) === longest(after) ? Infinity : Math.min(longest(before), longest(after));
  const move = shiftBetween(fitCurve(before.quotes), fitCurve(after.quotes));
  return { from: before.date, to: after.date, shift: (years) => move(Math.min(years, reach)) };
}

/** The change in zero rates, term for term, between the curves of two days. An older curve would be another period's. */
export function periodChange({ market, portfolio }: Setting, from: Day, to: Day): CurveChange {
  const period = `The period from ${dayText(from)} to ${dayText(to)}`;
  if (to <= from) {
    throw new Refusal('invalid', 'invalid-field', `${period} must end after it starts. Give the earlier date first.`);
  }
  const lacking = (needs: string) =>
    new Refusal(
      'invalid',
      'too-little-history',
      `${period} needs curve ${shown(portfolio.terms.curve)} to have ${needs}.`,
    );
  if (to > market.today) throw lacking(`publications beyond the valuation date, ${dayText(market.today)}`);
  const closeOf = (day: Day): Publication => {
    const close = lastWhile(market.history('curve'), ({ date }) => date <= day);
    if (!close) throw lacking(`a publication on or before ${dayText(day)}`);
    if (day - close.date <= LONGEST_CLOSURE_DAYS) return close;
    throw lacking(
      `a publication on ${dayText(day)} or in the ${LONGEST_CLOSURE_DAYS} days before. The last before it is of ${dayText(close.date)}`,
    );
  };
  const [before, after] = [closeOf(from), closeOf(to)];
  if (before.date === after.date) throw lacking('a publication within it');
  return changeBetween(before, after);
}

/** The day by which a curve with these dates has made so many daily changes. */
export function windowFullOn(curveDays: readonly Day[], window: number): Day {
  const ends = curveDays.filter((day, index) => day - (curveDays[index - 1] ?? -Infinity) <= LONGEST_CLOSURE_DAYS);
  return ends[window - 1] ?? Infinity;
}

function dailyPairs(setting: Setting): [Publication, Publication][] {
  return closes(setting).flatMap((after, index, all): [Publication, Publication][] => {
    const before = all[index - 1];
    return before && after.date - before.date <= LONGEST_CLOSURE_DAYS ? [[before, after]] : [];
  });
}

/** The curve's latest one-day changes, oldest first: `most` of them if there are so many, and never under `least`. */
export function dailyChanges(setting: Setting, least: number, most = least): CurveChange[] {
  const pairs = dailyPairs(setting);
  if (pairs.length >= least) return pairs.slice(-most).map((pair) => changeBetween(...pair));
  const message =
    `This needs ${counted(least, 'daily change')} of curve ${shown(setting.portfolio.terms.curve)} up to ` +
    `${dayText(setting.market.today)}, and the log has ${pairs.length}. Publish ${least - pairs.length} more ` +
    `dates, each within ${LONGEST_CLOSURE_DAYS} days of the next, or ask for a shorter window.`;
  throw new Refusal('invalid', 'too-little-history', message);
}

/** The turn of each year that the log has a close for. */
export function yearEnds(setting: Setting): Map<number, Day> {
  const ends = new Map<number, Day>();
  for (const { date } of closes(setting)) {
    const [year, soonAfter] = [date, date + LONGEST_CLOSURE_DAYS].map((day) => parseInt(dayText(day)));
    if (soonAfter !== year) ends.set(year!, date);
  }
  const thisYear = dayText(setting.market.today);
  if (!thisYear.endsWith('12-31')) ends.delete(parseInt(thisYear));
  return ends;
}
