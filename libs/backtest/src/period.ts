import { counted, Refusal, shown } from '#basics';
import { type Day, dayText } from '#market';
import { type Ledger, type Portfolio, publicationsOf } from '#portfolio';
import { LONGEST_CLOSURE_DAYS, type Warning } from '#risk';

// A standard deviation takes two changes.
const [LEAST_DAYS, MOST_DAYS] = [3, 10_000];

export interface Period {
  days: readonly Day[];
  warnings: Warning[];
}

export const curveDaysOf = (ledger: Ledger, { terms }: Portfolio): Day[] => [
  ...new Set(publicationsOf(ledger, terms.curve).map(({ date }) => date)),
];

const earliest = (days: readonly Day[]): Day => days.reduce((first, day) => Math.min(first, day), Infinity);

/** The first day with both assets and liabilities. */
function openingDayOf({ terms, statements, trades, movements, blocks }: Portfolio): Day {
  const sides = {
    'holdings or cash': [
      ...[...statements, ...movements].map(({ date }) => date),
      ...[...trades.values()].map(({ tradeDate }) => tradeDate),
    ],
    liabilities: [...blocks.values()].flat().map(({ date }) => date),
  };
  for (const [side, days] of Object.entries(sides)) {
    if (days.length > 0) continue;
    throw new Refusal('invalid', 'no-book', `Portfolio ${shown(terms.portfolio)} has no ${side} to back-test.`);
  }
  return Math.max(...Object.values(sides).map(earliest));
}

function warningsAbout(days: readonly Day[], from: Day, to: Day, opening: Day): Warning[] {
  const [first, last] = [days[0]!, days.at(-1)!];
  const gaps = days.filter((day, index) => day - (days[index - 1] ?? day) > LONGEST_CLOSURE_DAYS);
  const cause = opening > from ? 'both assets and liabilities' : 'a curve';
  const warnings = [
    (opening > from || first - from > LONGEST_CLOSURE_DAYS) && {
      code: 'shorter-period',
      message: `It starts on ${dayText(first)}, the first day with ${cause}.`,
    },
    to - last > LONGEST_CLOSURE_DAYS && {
      code: 'shorter-period',
      message: `It ends on ${dayText(last)}, the last day with a curve.`,
    },
    gaps.length > 0 && {
      code: 'curve-gaps',
      message:
        `The curves have ${counted(gaps.length, 'gap')} of over a week, the first before ${dayText(gaps[0]!)}. ` +
        "The move across each counts as one day's.",
    },
  ];
  return warnings.filter((warning) => warning !== false);
}

/** The dates of the portfolio's curve, within a range, on which it has a book. */
export function periodOf(ledger: Ledger, portfolio: Portfolio, from: Day, to: Day): Period {
  const opening = openingDayOf(portfolio);
  const all = curveDaysOf(ledger, portfolio);
  const days = all.filter((day) => day >= Math.max(from, opening) && day <= to);
  if (days.length > MOST_DAYS) {
    const message = `A back-test covers at most ${counted(MOST_DAYS, 'date')}. Narrow it.`;
    throw new Refusal('too-large', 'too-many-dates', message);
  }
  if (days.length >= LEAST_DAYS) return { days, warnings: warningsAbout(days, from, to, opening) };
  const curves = all.length === 0 ? 'has no publication' : `runs from ${dayText(all[0]!)} to ${dayText(all.at(-1)!)}`;
  const message =
    `A back-test needs ${LEAST_DAYS} dates with a curve and a book, and ${dayText(from)} to ${dayText(to)} has ` +
    `${days.length}. Curve ${shown(portfolio.terms.curve)} ${curves}, and the book starts on ${dayText(opening)}.`;
  throw new Refusal('invalid', 'too-little-history', message);
}
