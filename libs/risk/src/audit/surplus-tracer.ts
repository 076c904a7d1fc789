import { orRefusal, Refusal } from '#basics';
import type { Day, Tenor } from '#market';
import { Edit, evolve, type Fact, isInStatement, type Ledger, portfolioIn, type Stamp, type Trade } from '#portfolio';
import { Book } from '../book.js';
import { type Cause, causeOf, CAUSES } from './causes.js';
import { type Curves, curvesIn, type Sides, sidesOf, type Step, stepsOnArrival, stepsTowards } from './curve-steps.js';
import type { SurplusChange } from './surplus-change.js';

const MOST_HELD_EVENTS = 10_000;
const MOST_UNVALUED_SHOWN = 20;

type End = SurplusChange['from'];

const nothing = (): Sides => ({ assets: 0, liabilities: 0 });

const changeOf = ({ assets, liabilities }: Sides) => ({
  assetChange: assets,
  liabilityChange: liabilities,
  surplusChange: assets - liabilities,
});

function holdsNothing(ledger: Ledger, id: string): boolean {
  const portfolio = ledger.portfolios.get(id);
  if (!portfolio) return true;
  return portfolio.statements.length + portfolio.movements.length + portfolio.trades.size + portfolio.blocks.size === 0;
}

/**
 * Follows a portfolio's value through the log, and gives each change to the event that made it. So a hedge counts under
 * rates from the moment that it is booked. Neighbouring events of one cause share a valuation.
 */
export class SurplusTracer {
  private readonly from: End;
  private readonly parts = new Map(CAUSES.map((cause) => [cause, nothing()]));
  private readonly keyParts: Sides[];
  private readonly unvalued: SurplusChange['unvalued'] = [];
  private openBook: Book | undefined;
  /** The last value that was found, and why there has been none since, if so. */
  private last: { value: Sides; position: number; lostBy?: Refusal };
  /** What has been folded since the last valuation. */
  private run: { cause: Cause; fees: number } | undefined;
  /** Ticks that are not yet folded, with the events of no concern that came among them. */
  private held: [Fact, Stamp][] = [];

  /** It moves the ledger on, so nothing else may be using it. */
  constructor(
    private readonly ledger: Ledger,
    private readonly portfolio: string,
    private readonly keyRates: readonly Tenor[],
  ) {
    this.from = this.end();
    this.last = { value: this.from, position: ledger.position };
    this.keyParts = keyRates.map(nothing);
  }

  fold(fact: Fact, stamp: Stamp): void {
    const causeNow = () => causeOf(this.ledger, this.portfolio, fact);
    const cause = causeNow();
    if (cause === 'rates') {
      this.foldCurve(fact, stamp);
      return;
    }
    if (!cause && this.held.length > 0 && this.held.length < MOST_HELD_EVENTS) {
      this.held.push([fact, stamp]);
      return;
    }
    this.crossHeld();
    // The held events may have defined what this one quotes.
    const settledCause = cause && causeNow();
    if (settledCause && settledCause !== this.run?.cause) {
      this.settle();
      this.run = { cause: settledCause, fees: 0 };
    }
    this.apply(fact, stamp);
  }

  finish(): SurplusChange {
    this.crossHeld();
    this.settle();
    const [{ from, portfolio, unvalued }, to] = [this, this.end()];
    const parts = [...this.parts].map(([name, sides]) => ({ name, ...changeOf(sides) }));
    const keyRates = this.keyRates.map((tenor, key) => ({ tenor, ...changeOf(this.keyParts[key]!) }));
    const surplusChange = to.surplus - from.surplus;
    const residual = parts.reduce((left, part) => left - part.surplusChange, surplusChange);
    const { currency } = portfolioIn(this.ledger, portfolio).terms;
    return { portfolio, currency, from, to, surplusChange, parts, keyRates, residual, unvalued };
  }

  private get book(): Book {
    return (this.openBook ??= new Book(this.ledger, this.portfolio));
  }

  private curves(withPast = false): Curves | undefined {
    return curvesIn(this.ledger, portfolioIn(this.ledger, this.portfolio).terms, withPast);
  }

  /** On a book of its own, so that the whole owes nothing to the way in which the parts were found. */
  private end(): End {
    const { ledger, portfolio } = this;
    const { position } = ledger;
    if (holdsNothing(ledger, portfolio)) return { position, date: null, ...nothing(), surplus: 0 };
    const valuation = orRefusal(() => new Book(ledger, portfolio).valuation());
    if (valuation instanceof Refusal)
      throw new Refusal(valuation.kind, valuation.code, `As known at position ${position}: ${valuation.message}`);
    const sides = sidesOf(valuation);
    return { position, date: valuation.heading.date, ...sides, surplus: sides.assets - sides.liabilities };
  }

  private apply(fact: Fact, stamp: Stamp): void {
    const change = evolve(this.ledger, fact, stamp);
    this.openBook?.notice(change);
    if (change.kind === 'trade' && change.portfolio === this.portfolio)
      this.run!.fees += this.feesOf(change.after) - this.feesOf(change.before);
  }

  /** A trade that the statement already includes has no fees left to pay. */
  private feesOf(trade: Trade | undefined): number {
    const statement = portfolioIn(this.ledger, this.portfolio).statements.at(-1);
    return trade && !isInStatement(statement, trade.tradeDate, trade.position) ? Number(trade.fees) : 0;
  }

  /** A run of ticks is crossed in one step. Any other event can move the date or mend the past, and is crossed alone. */
  private foldCurve(fact: Fact, stamp: Stamp): void {
    const { date, corrects } = fact.data as { date: Day; corrects?: string };
    const isTick = fact.type === 'curve.published' && corrects === undefined && date === this.curves()?.today;
    if (!isTick || this.held.length >= MOST_HELD_EVENTS) this.crossHeld();
    this.settle();
    this.held.push([fact, stamp]);
    if (!isTick) this.crossHeld(true);
  }

  /** Credits the run so far to its cause, with its fees apart. */
  private settle(): void {
    const { run } = this;
    if (!run) return;
    this.run = undefined;
    const start = this.last.value;
    const afterFees = { ...start, assets: start.assets - run.fees };
    this.arrive((value) => [
      { cause: 'costs', value: afterFees },
      { cause: run.cause, value },
    ]);
  }

  /** Values the book, and credits the steps that lead there from the last value. With a sign of −1 they lead back. */
  private arrive(stepsTo: (value: Sides) => Step[] | Refusal, sign = 1): void {
    const { ledger, portfolio, last } = this;
    const value = holdsNothing(ledger, portfolio) ? nothing() : orRefusal(() => sidesOf(this.book.valuation()));
    if (value instanceof Refusal) {
      last.lostBy ??= value;
      return;
    }
    const steps = last.lostBy ?? stepsTo(value);
    this.last = { value, position: ledger.position };
    if (!(steps instanceof Refusal)) {
      this.credit(sign > 0 ? last.value : value, steps, sign);
      return;
    }
    if (this.unvalued.length < MOST_UNVALUED_SHOWN)
      this.unvalued.push({ fromPosition: last.position, toPosition: ledger.position, reason: steps.message });
  }

  private credit(start: Sides, steps: readonly Step[], sign: number): void {
    steps.forEach(({ cause, key, value }, index) => {
      const before = steps[index - 1]?.value ?? start;
      for (const part of [cause && this.parts.get(cause), key !== undefined && this.keyParts[key]]) {
        if (!part) continue;
        part.assets += sign * (value.assets - before.assets);
        part.liabilities += sign * (value.liabilities - before.liabilities);
      }
    });
  }

  /** Looks at the ledger as the held events will leave it. */
  private ahead<T>(look: () => T): T {
    const edit = Edit.undoable();
    try {
      for (const [fact, stamp] of this.held) evolve(this.ledger, fact, stamp, edit);
      return look();
    } finally {
      edit.undo();
    }
  }

  /** Folds the held events, and credits the way from the curves before them to the curves after them. */
  private crossHeld(withPast = false): void {
    if (this.held.length === 0) return;
    const { ledger, portfolio, keyRates } = this;
    const [before, after] = [this.curves(withPast), this.ahead(() => this.curves(withPast))];
    const applyHeld = () => this.held.splice(0).forEach((event) => this.apply(...event));
    if (!before || !after || this.last.lostBy || holdsNothing(ledger, portfolio)) {
      applyHeld();
      this.arrive(() => []);
      return;
    }
    if (after.today >= before.today) {
      const way = orRefusal(() => stepsTowards(this.book, before, after, keyRates));
      applyHeld();
      this.arrive(() =>
        way instanceof Refusal
          ? way
          : orRefusal(() => [...way.steps, ...stepsOnArrival(ledger, this.book, before, after, way.marks)]),
      );
      return;
    }
    // The date goes back, as when a curve is withdrawn. That is the way forward from the earlier date, undone.
    const steps = orRefusal(() => {
      const way = this.ahead(() => stepsTowards(new Book(ledger, portfolio), after, before, keyRates));
      return [...way.steps, ...stepsOnArrival(ledger, this.book, after, before, way.marks)];
    });
    applyHeld();
    this.arrive(() => steps, -1);
  }
}
