import { compareText, counted, type Decimal, decimalText, shown } from '#basics';
import type { Instrument, Projection } from '#instruments';
import { type Day, dayText } from '#market';
import type { Holding, PortfolioTerms, StandingFlows } from '#portfolio';
import type { BalanceSheet } from './balance-sheet.js';
import type { CurveRole, Mark, Market } from './market.js';
import type { Warning } from './report.js';

const MOST_OF_A_KIND = 20;

// Spreads this far out belong to distressed debt or to a mistyped price, and either deserves a look.
const [LEAST_USUAL_SPREAD, MOST_USUAL_SPREAD] = [-0.05, 0.2];

// Near maturity a tick in price is a huge spread, so the spread is judged over at least this long.
const LEAST_JUDGED_DAYS = 90;

export function holdingWarnings(
  id: string,
  holding: Holding,
  instrument: Instrument,
  { spread, quote, publication }: Mark,
  { standInDays, notices = [] }: Omit<Projection, 'flows'>,
  today: Day,
): Warning[] {
  const warnings: Warning[] = [];
  const warn = (code: string, text: string) => warnings.push({ code, instrument: id, message: `${shown(id)} ${text}` });
  const isOpen = instrument.lastDay > today && holding.size !== 0;

  for (const { code, text } of notices) warn(code, text);
  if (isOpen && !instrument.mayBeShort && holding.size < 0) {
    warn('short-position', `is short by ${decimalText(holding.quantity.abs())}. A purchase may be missing.`);
  }
  if (holding.lastSettlement >= instrument.lastDay) {
    warn(
      'trade-after-end',
      `ends on ${dayText(instrument.lastDay)}, and a trade that settles no earlier gets nothing.`,
    );
  }
  if ((holding.statedOn ?? -Infinity) >= instrument.lastDay) {
    warn('stated-after-end', `is in the statement, but ended on ${dayText(instrument.lastDay)}. It counts as nothing.`);
  }
  if (standInDays.length > 0) {
    const days = `${counted(standInDays.length, 'day')}, the latest ${dayText(standInDays.at(-1)!)}`;
    warn('stand-in-fixing', `has no fixing for ${days}. A forward rate or the fixing before stands in.`);
  }
  if (isOpen && quote) {
    const judged = spread * Math.min(1, (instrument.lastDay - quote.date) / LEAST_JUDGED_DAYS);
    if (!publication && instrument.model?.implied) {
      if (instrument.contract)
        warn(
          'quote-without-curve',
          `is valued without its quote of ${dayText(quote.date)}, which precedes every curve.`,
        );
    } else if (!publication) {
      warn(
        'quote-without-curve',
        `is valued at its stated spread: its quote of ${dayText(quote.date)} precedes every curve.`,
      );
    } else if (judged < LEAST_USUAL_SPREAD || judged > MOST_USUAL_SPREAD) {
      warn(
        'unusual-spread',
        `has a spread of ${(spread * 10_000).toFixed(0)} bp at its price of ${quote.price}. Check it.`,
      );
    }
  }
  return warnings;
}

export function liabilityWarnings({ block, ignoredCount }: StandingFlows): Warning[] {
  if (ignoredCount === 0) return [];
  const message = `Block ${shown(block)} lists ${counted(ignoredCount, 'flow')} on or before its own date. Only flows after that date count.`;
  return [{ code: 'liability-flows-ignored', message }];
}

export function balanceWarnings(cash: Decimal, sheet: BalanceSheet, statementDay: Day, today: Day): Warning[] {
  const warnings: Warning[] = [];
  if (cash.lt(0)) warnings.push({ code: 'overdraft', message: `Cash is overdrawn by ${decimalText(cash.abs())}.` });
  if (sheet.initialMargin > Math.max(0, sheet.cash)) {
    warnings.push({
      code: 'margin-uncovered',
      message: `Cash does not cover the initial margin of ${sheet.initialMargin}.`,
    });
  }
  if (sheet.assets.value < 0) {
    warnings.push({
      code: 'negative-assets',
      message: 'Assets are worth less than nothing, so the gaps have the opposite sign.',
    });
  }
  if (statementDay > today) {
    const message = `The statement of ${dayText(statementDay)} is later than the valuation date. Publish a newer curve.`;
    warnings.push({ code: 'statement-after-valuation', message });
  }
  return warnings;
}

export function olderCurveWarnings(market: Market, terms: PortfolioTerms, roles: readonly CurveRole[]): Warning[] {
  return roles.flatMap((role) => {
    const { date } = market.publication(role);
    if (date === market.today) return [];
    const message = `The ${role} ${shown(terms[role])} is that of ${dayText(date)}. Its forward rates stand in for the valuation date's.`;
    return [{ code: 'older-curve', message }];
  });
}

/** In a fixed order, with a count in place of any that are too many to read. */
export function summarized(warnings: readonly Warning[]): Warning[] {
  const codes = [...new Set(warnings.map(({ code }) => code))].sort();
  return codes.flatMap((code) => {
    const alike = warnings.filter((warning) => warning.code === code).sort((a, b) => compareText(a.message, b.message));
    const more = alike.length - MOST_OF_A_KIND;
    return more <= 0
      ? alike
      : [...alike.slice(0, MOST_OF_A_KIND), { code, message: `There are ${more} more like these.` }];
  });
}
