import { getOrAdd } from '#basics';
import {
  addTenor,
  type Day,
  fitCurve,
  interpolated,
  NO_SHIFT,
  type Shift,
  shiftBetween,
  type Tenor,
  yearsBetween,
} from '#market';
import { type Ledger, type PortfolioTerms, type Publication, publicationInForce, publicationsOf } from '#portfolio';
import type { Book, Valuation } from '../book.js';
import type { CurveRole, Mark, Supposed } from '../market.js';
import { type Cause, causeOfQuote } from './causes.js';

export interface Sides {
  assets: number;
  liabilities: number;
}

export const sidesOf = ({ sheet }: Valuation): Sides => ({
  assets: sheet.assets.value,
  liabilities: sheet.liabilities.value,
});

/** The book's value once one more thing has changed. A step with no cause is left to the residual. */
export interface Step {
  cause: Cause | undefined;
  key?: number;
  value: Sides;
}

/** A valuation date, and the publications in force on it. */
export interface Curves {
  today: Day;
  publications: Record<CurveRole, Publication | undefined>;
  /** A copy of all those up to that date. It is left out where only that date's can change. */
  past?: Supposed['past'];
}

const byRole = <T>(make: (role: CurveRole) => T): Record<CurveRole, T> => ({
  curve: make('curve'),
  liabilityCurve: make('liabilityCurve'),
  swapCurve: make('swapCurve'),
});

export function curvesIn(ledger: Ledger, terms: PortfolioTerms, withPast = false): Curves | undefined {
  const today = publicationInForce(ledger, terms.curve)?.date;
  if (today === undefined) return undefined;
  const past = withPast
    ? byRole((role) => publicationsOf(ledger, terms[role]).filter(({ date }) => date <= today))
    : undefined;
  return { today, publications: byRole((role) => publicationInForce(ledger, terms[role], today)), past };
}

/** What turns the old curve, its forward rates come true, into the new one. */
function moveOf(from: Curves, to: Curves, role: CurveRole): Shift {
  const [old, next] = [from.publications[role]?.quotes, to.publications[role]?.quotes];
  if (!old || !next || old === next) return NO_SHIFT;
  const move = shiftBetween(fitCurve(old).seenFrom(to.today), fitCurve(next).seenFrom(to.today));
  const known = new Map<number, number>();
  return (years) => getOrAdd(known, years, () => move(years));
}

const movesOf = (from: Curves, to: Curves) => byRole((role) => moveOf(from, to, role));
const isStill = (moves: Record<CurveRole, Shift>) => Object.values(moves).every((move) => move === NO_SHIFT);

/** The quoted holdings' marks, and those of the bonds that open contracts are written on. */
function marksOf({ postings, market }: Valuation): Map<string, Mark> {
  const marks = new Map<string, Mark>();
  for (const [id, { mark, instrument, repriced }] of postings) {
    if (mark.quote) marks.set(id, mark);
    for (const bond of (repriced && instrument.underlyings) ?? [])
      marks.set(bond.instrument, market.mark(bond.instrument));
  }
  return marks;
}

/** Takes a book from its own curves to those of the same or a later date: time first, then one key rate after another. */
export function stepsTowards(
  book: Book,
  from: Curves,
  to: Curves,
  keyRates: readonly Tenor[],
): { steps: Step[]; marks: Map<string, Mark> } {
  const roll = { from: from.today, to: to.today };
  const moves = movesOf(from, to);
  const keyYears = keyRates.map((tenor) => yearsBetween(to.today, addTenor(to.today, tenor)));
  const steps: Step[] = [];
  try {
    if (roll.to > roll.from) book.suppose({ shift: NO_SHIFT, roll });
    steps.push({ cause: 'time', value: sidesOf(book.valuation()) });
    const marks = marksOf(book.valuation());
    if (isStill(moves)) return { steps, marks };
    for (const key of keyRates.keys()) {
      const share = interpolated(
        keyYears,
        keyYears.map((_years, other) => Number(other <= key)),
      );
      const soFar = (move: Shift): Shift => (move === NO_SHIFT ? move : (years) => share(years) * move(years));
      book.suppose({ shift: NO_SHIFT, roll, moves: byRole((role) => soFar(moves[role])) });
      steps.push({ cause: 'rates', key, value: sidesOf(book.valuation()) });
    }
    return { steps, marks };
  } finally {
    book.suppose();
  }
}

/**
 * Finishes the way on the book that has the new curves. They can bring more with them: quotes that are fitted again,
 * and fixings and volatilities that were waiting for their date. These are first held back, then let in one by one.
 */
export function stepsOnArrival(ledger: Ledger, book: Book, from: Curves, to: Curves, held: Map<string, Mark>): Step[] {
  const arrived = book.valuation();
  const refitted = [...held].filter(([id, { spread, implied }]) => {
    const mark = arrived.postings.get(id)?.mark ?? arrived.market.mark(id);
    return mark.spread !== spread || mark.implied !== implied;
  });
  const options = refitted.filter(([id]) => causeOfQuote(ledger, id) === 'volatility');
  const isLater = to.today > from.today;
  const surfaces = isLater && ledger.surfaces.size > 0 && { surfacesThrough: from.today };
  const fixings = from.past && { past: from.past, ...(isLater && { fixingsThrough: from.today }) };
  // Each stage holds back its own cause and those after it, so the step that follows it is that cause's alone.
  const stages: { letsIn: Cause; heldBack: Partial<Supposed> }[] = [];
  if (fixings) stages.push({ letsIn: 'fixings', heldBack: { ...fixings, ...surfaces, marks: new Map(refitted) } });
  if (refitted.length > options.length)
    stages.push({ letsIn: 'spreads', heldBack: { ...surfaces, marks: new Map(refitted) } });
  if (options.length > 0 || surfaces)
    stages.push({ letsIn: 'volatility', heldBack: { ...surfaces, marks: new Map(options) } });

  // With the same curves in force, only past rates have changed, such as those that set an option's payoff.
  const isPast = !isLater && isStill(movesOf(from, to));
  let cause: Cause | undefined = isPast ? 'fixings' : undefined;
  const steps: Step[] = [];
  try {
    for (const { letsIn, heldBack } of stages) {
      book.suppose({ shift: NO_SHIFT, ...heldBack });
      steps.push({ cause, value: sidesOf(book.valuation()) });
      cause = letsIn;
    }
  } finally {
    book.suppose();
  }
  return [...steps, { cause, value: sidesOf(arrived) }];
}
