import { counted, type Decimal, decimalText, lastWhile, memoized, shown, ZERO } from '#basics';
import { addTenor, type Day, dayText, fitCurve, yearsBetween } from '#market';
import {
  curveNamesOf,
  isInStatement,
  type Ledger,
  type Portfolio,
  type Publication,
  publicationInForce,
  type Statement,
  USUAL_DAYS_AHEAD,
} from '#portfolio';
import type { Market } from './market.js';
import type { Warning } from './report.js';

// A larger move within a week is more likely a rate given as a fraction, or with its point misplaced.
const [MOST_USUAL_MOVE, WITHIN_DAYS] = [0.02, 7];

const warning = (code: string, message: string): Warning => ({ code, message });

function datedAhead(what: string, date: Day, today: Day): Warning[] {
  const message = `${what} is dated ${dayText(date)}, long after the valuation date, and counts now. Check the date.`;
  return date > today + USUAL_DAYS_AHEAD ? [warning('dated-ahead', message)] : [];
}

function bookingWarnings(
  { oddTrades, farMovements }: Portfolio,
  statement: Statement | undefined,
  today: Day,
  asOf: Day,
): Warning[] {
  const warnings: Warning[] = [];
  for (const { trade, isFarAhead, usualPrice } of oddTrades.values()) {
    if (isInStatement(statement, trade.tradeDate, trade.position) || trade.tradeDate > asOf) continue;
    if (isFarAhead) warnings.push(...datedAhead(`Trade ${shown(trade.tradeId)}`, trade.tradeDate, today));
    if (trade.unknownProposal !== undefined) {
      const named = `Trade ${shown(trade.tradeId)} names ${shown(trade.unknownProposal)}`;
      warnings.push(
        warning(
          'unknown-proposal',
          `${named}, which is no proposal of this portfolio. It is booked, and fills nothing.`,
        ),
      );
    }
    if (usualPrice === undefined) continue;
    const message = `Trade ${shown(trade.tradeId)} has a price of ${trade.price ?? ''}, where ${usualPrice < 1 ? usualPrice.toPrecision(3) : usualPrice.toFixed(2)} was to be expected. Check it.`;
    warnings.push({ ...warning('unusual-price', message), instrument: trade.instrument });
  }
  // A movement is undone by an opposite one of the same date.
  const netByDate = new Map<Day, Decimal>();
  for (const { date, amount } of farMovements) netByDate.set(date, (netByDate.get(date) ?? ZERO).plus(amount));
  for (const [date, net] of netByDate) {
    if (date <= asOf && !net.eq(0)) warnings.push(...datedAhead(`Cash of ${decimalText(net)}`, date, today));
  }
  return warnings;
}

function scheduleWarnings({ blocks }: Portfolio, today: Day, asOf: Day): Warning[] {
  let firstDay = Infinity;
  for (const schedules of blocks.values()) for (const { date } of schedules) firstDay = Math.min(firstDay, date);
  if (blocks.size > 0 && firstDay > asOf) {
    const message = `The first liability schedule is of ${dayText(firstDay)}. Before that, the surplus and gaps have no liabilities in them.`;
    return [warning('before-first-schedule', message)];
  }
  return [...blocks].flatMap(([block, schedules]) => {
    const [previous, last] = schedules.filter(({ date }) => date <= asOf).slice(-2);
    if (!previous || !last) return [];
    const name = `The latest schedule of block ${shown(block)} is dated ${dayText(last.date)}`;
    if (last.date < previous.date && previous.date <= today) {
      return [warning('older-schedule', `${name}, and has replaced a later one, of ${dayText(previous.date)}.`)];
    }
    const isAhead = last.date > today + USUAL_DAYS_AHEAD;
    return isAhead ? [warning('dated-ahead', `${name}, so earlier schedules' flows until then still count.`)] : [];
  });
}

function statementWarnings(portfolio: Portfolio, statement: Statement | undefined): Warning[] {
  const [first] = portfolio.statements;
  if (!statement) {
    const message = `The first statement is of ${dayText(first?.date ?? 0)}. Before that, only booked trades and cash count.`;
    return first ? [warning('before-first-statement', message)] : [];
  }
  if (!statement.absorbed) return [];
  const { count, lastPosition } = statement.absorbed;
  const message =
    `The statement of ${dayText(statement.date)} is taken to include ${counted(count, 'later event')} dated within it, ` +
    `the last at position ${lastPosition}. If it does not, send a new statement.`;
  return [warning('absorbed-by-statement', message)];
}

const fiveYearRate = memoized(({ quotes, date }: Publication): number => {
  const day = addTenor(date, '5Y');
  return -Math.log(fitCurve(quotes).discount(day)) / yearsBetween(date, day);
});

const reachOf = memoized(({ quotes, date }: Publication): number =>
  quotes.points.reduce((most, { tenor }) => Math.max(most, addTenor(date, tenor) - date), 0),
);

function unusualCurveWarnings(ledger: Ledger, { terms }: Portfolio, today: Day): Warning[] {
  return curveNamesOf(terms).flatMap((curve) => {
    const now = publicationInForce(ledger, curve, today);
    const before = now && publicationInForce(ledger, curve, now.date - 1);
    if (!before || now.date - before.date > WITHIN_DAYS) return [];
    const [isCutShort, move] = [reachOf(now) < reachOf(before) / 2, fiveYearRate(now) - fiveYearRate(before)];
    if (!isCutShort && Math.abs(move) <= MOST_USUAL_MOVE) return [];
    const what = isCutShort ? 'lost its long points' : `moved ${(move * 10_000).toFixed(0)} bp at five years`;
    const since = `since ${dayText(before.date)}. Check its publication of ${dayText(now.date)}.`;
    return [warning('unusual-curve', `Curve ${shown(curve)} has ${what} ${since}`)];
  });
}

/** Flags facts that are allowed and are counted as given, but look like slips. */
export function oddFactWarnings(ledger: Ledger, portfolio: Portfolio, { today }: Market, asOf: Day): Warning[] {
  const statement = lastWhile(portfolio.statements, ({ date }) => date <= asOf);
  return [
    ...bookingWarnings(portfolio, statement, today, asOf),
    ...scheduleWarnings(portfolio, today, asOf),
    ...statementWarnings(portfolio, statement),
    ...unusualCurveWarnings(ledger, portfolio, today),
  ];
}
