import { getOrAdd } from '#basics';
import type { Flow, Instrument } from '#instruments';
import { type Day, NO_SHIFT } from '#market';
import type { Holdings } from '#portfolio';
import type { ExposureSum } from './exposure.js';
import { Ladder, outlastsDate, type Posting } from './ladder.js';
import type { Mark, Market } from './market.js';
import type { Warning } from './report.js';
import { holdingWarnings } from './warnings.js';

export interface PostedHolding extends Posting {
  flows: readonly Flow[];
  instrument: Instrument;
  mark: Mark;
}

/** A portfolio's holdings on their ladders. It posts again only the holdings that something has touched. */
export class AssetLadders {
  readonly posted = new Map<string, PostedHolding>();
  readonly warnings = new Map<string, Warning[]>();
  /** The holdings whose flows are projected on the swap curve. */
  private readonly floating = new Set<string>();
  private readonly ladders: Record<Instrument['curveRole'], Ladder>;
  private readonly touched: Set<string>;
  private readonly boundToDate = new Set<string>();
  private readonly byQuoteDate = new Map<Day, Set<string>>();
  private retiesFrom = Infinity;
  private today: Day | undefined;

  constructor(
    private readonly holdings: Holdings,
    readonly anchor: Day,
  ) {
    this.ladders = { curve: new Ladder(anchor), swapCurve: new Ladder(anchor) };
    this.touched = new Set(holdings.byInstrument.keys());
  }

  /** Whether it can be brought to a date. A mark is dropped once its bond has matured, so the date cannot go back. */
  canReach(today: Day, anchor: Day): boolean {
    const isExact = this.ladders.curve.isExact && this.ladders.swapCurve.isExact;
    return isExact && anchor === this.anchor && today >= (this.today ?? today);
  }

  touch(instrument: string): void {
    if (this.holdings.byInstrument.has(instrument)) this.touched.add(instrument);
  }

  touchFloating(): void {
    for (const instrument of this.floating) this.touched.add(instrument);
  }

  /** Quotes of this date or later may now be tied to another publication. */
  retie(from: Day): void {
    this.retiesFrom = Math.min(this.retiesFrom, from);
  }

  bringTo(market: Market): void {
    if (market.today !== this.today) {
      for (const instrument of [...this.boundToDate, ...this.warnings.keys()]) this.touched.add(instrument);
    }
    for (const [date, instruments] of this.retiesFrom === Infinity ? [] : this.byQuoteDate) {
      for (const id of date >= this.retiesFrom ? instruments : []) {
        // A touched holding may be gone, and then its quote must not be fitted.
        if (this.touched.has(id)) continue;
        if (market.mark(id).publication !== this.posted.get(id)!.mark.publication) this.touched.add(id);
      }
    }
    [this.today, this.retiesFrom] = [market.today, Infinity];
    // A holding that cannot be valued stays touched, so that every later read is refused too.
    for (const id of this.touched) {
      this.repost(id, market);
      this.touched.delete(id);
    }
  }

  hasRunningSwap(today: Day): boolean {
    return [...this.floating].some((id) => this.posted.get(id)!.instrument.lastDay > today);
  }

  paidThrough(today: Day): number {
    return this.ladders.curve.paidThrough(today) + this.ladders.swapCurve.paidThrough(today);
  }

  measure(market: Market, sum: ExposureSum, shift = NO_SHIFT): void {
    for (const role of ['curve', 'swapCurve'] as const) {
      this.ladders[role].measure(market.today, () => market.curve(role).shifted(shift), sum);
    }
  }

  private repost(id: string, market: Market): void {
    this.unpost(id);
    const holding = this.holdings.byInstrument.get(id)!;
    const { since } = holding;
    if (since === Infinity) return;

    const [instrument, mark, { today }] = [market.instrument(id), market.mark(id), market];
    const { flows, standInDays } = instrument.project(since, market.rates);
    const posting = { instrument, mark, flows, amounts: holding.amounts(flows), spread: mark.spread, today };
    this.ladders[instrument.curveRole].post(posting, 1);
    this.posted.set(id, posting);

    if (instrument.isFloating && flows.length > 0) this.floating.add(id);
    if (this.floating.has(id) || !outlastsDate(mark.spread)) this.boundToDate.add(id);
    if (mark.quote) getOrAdd(this.byQuoteDate, mark.quote.date, () => new Set()).add(id);
    const warnings = holdingWarnings(id, holding, instrument, mark, standInDays, today);
    if (warnings.length > 0) this.warnings.set(id, warnings);
  }

  private unpost(id: string): void {
    const posting = this.posted.get(id);
    if (!posting) return;
    this.ladders[posting.instrument.curveRole].post(posting, -1);
    for (const index of [this.posted, this.warnings, this.floating, this.boundToDate]) index.delete(id);
    const { quote } = posting.mark;
    const sameDate = quote && this.byQuoteDate.get(quote.date);
    if (sameDate?.delete(id) && sameDate.size === 0) this.byQuoteDate.delete(quote!.date);
  }
}
