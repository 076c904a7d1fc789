import { compareText, type Decimal, decimalText, getOrAdd, Refusal, ZERO } from '#basics';
import type { Instrument } from '#instruments';
import type { Day, Shift } from '#market';
import type { Holdings } from '#portfolio';
import { ExposureSum, scaledShift } from './exposure.js';
import { Ladder, outlastsDate } from './ladder.js';
import type { Market } from './market.js';
import { PostedHolding } from './posted-holding.js';
import type { Warning } from './report.js';
import type { Unpriced } from './unpriced.js';

interface Shelf {
  role: Instrument['curveRole'];
  beta: number;
  ladder: Ladder;
}

/** A portfolio's holdings on their ladders. It posts again only the holdings that something has touched. */
export class AssetLadders {
  readonly posted = new Map<string, PostedHolding>();
  readonly warnings = new Map<string, Warning[]>();
  /** The holdings whose flows or models follow the market. */
  private readonly floating = new Set<string>();
  private readonly modelled = new Set<string>();
  /** The contracts that are written on each bond. */
  private readonly dependents = new Map<string, Set<string>>();
  /** One ladder for each curve and yield beta, in a fixed order so that sums do not depend on the order of trades. */
  private readonly shelves: Shelf[] = [];
  private readonly touched: Set<string>;
  private readonly boundToDate = new Set<string>();
  private readonly byQuoteDate = new Map<Day, Set<string>>();
  private retiesFrom = Infinity;
  private today: Day | undefined;

  constructor(
    private readonly holdings: Holdings,
    readonly anchor: Day,
  ) {
    this.touched = new Set(holdings.byInstrument.keys());
  }

  /** Whether it can be brought to a date. A mark is dropped once its bond has matured, so the date cannot go back. */
  canReach(today: Day, anchor: Day): boolean {
    const isExact = this.shelves.every(({ ladder }) => ladder.isExact);
    return isExact && anchor === this.anchor && today >= (this.today ?? today);
  }

  isUnderlying(instrument: string): boolean {
    return this.dependents.has(instrument);
  }

  touch(instrument: string): void {
    if (this.holdings.byInstrument.has(instrument)) this.touched.add(instrument);
    for (const contract of this.dependents.get(instrument) ?? []) this.touched.add(contract);
  }

  /** After a move in the swap curve, a fixing or a volatility. */
  touchFloating(): void {
    for (const instrument of this.floating) this.touched.add(instrument);
  }

  /** After a move in the curve. Quotes of this date or later may now be tied to another publication. */
  retie(from: Day): void {
    this.retiesFrom = Math.min(this.retiesFrom, from);
    this.touchModelled();
  }

  touchModelled(): void {
    for (const instrument of this.modelled) this.touched.add(instrument);
  }

  /** It gives the holdings that cannot be priced. They stay touched, so that every later read meets them too. */
  bringTo(market: Market): Unpriced[] {
    if (market.today !== this.today) {
      for (const instrument of [...this.boundToDate, ...this.warnings.keys()]) this.touched.add(instrument);
    }
    for (const [date, instruments] of this.retiesFrom === Infinity ? [] : this.byQuoteDate) {
      for (const id of date >= this.retiesFrom ? instruments : []) {
        const { quote, publication } = this.posted.get(id)!.mark;
        if (market.publicationTiedTo(quote!) !== publication) this.touched.add(id);
      }
    }
    [this.today, this.retiesFrom] = [market.today, Infinity];
    const unpriced: Unpriced[] = [];
    for (const id of this.touched) {
      try {
        this.repost(id, market);
        this.touched.delete(id);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        const { code, message } = error;
        unpriced.push({ instrument: id, quantity: decimalText(this.holdings.quantityOf(id)), code, message });
      }
    }
    return unpriced.sort((a, b) => compareText(a.instrument, b.instrument));
  }

  usesSwapCurve(today: Day): boolean {
    return [...this.floating].some((id) => {
      const { lastDay, curveRole, projectsOnSwapCurve } = this.posted.get(id)!.instrument;
      return lastDay > today && (curveRole === 'swapCurve' || projectsOnSwapCurve === true);
    });
  }

  paidThrough(today: Day): number {
    return this.shelves.reduce((sum, { ladder }) => sum + ladder.paidThrough(today), 0);
  }

  modelCash(): Decimal {
    return this.models().reduce((sum, { cash }) => sum.plus(cash), ZERO);
  }

  initialMargin(today: Day): number {
    return this.models()
      .filter(({ instrument }) => instrument.lastDay > today)
      .reduce(
        (sum, { instrument, quantity }) => sum + Math.abs(quantity) * (instrument.contract?.initialMargin ?? 0),
        0,
      );
  }

  measure(market: Market, keyDays: readonly Day[], sum: ExposureSum): void {
    for (const { role, beta, ladder } of this.shelves) {
      const part = beta === 1 ? sum : new ExposureSum(market.today, keyDays);
      ladder.measure(market.today, () => market.curve(role), part);
      if (part !== sum) sum.add(part, 1, beta);
    }
    for (const { repriced, quantity, beta } of this.models())
      if (repriced) sum.add(repriced.exposure(keyDays), quantity, beta);
  }

  valueUnder(market: Market, shift: Shift): number {
    const sum = new ExposureSum(market.today, [market.today]);
    for (const { role, beta, ladder } of this.shelves) {
      ladder.measure(market.today, () => market.curve(role).shifted(scaledShift(shift, beta)), sum);
    }
    return this.models().reduce(
      (value, { repriced, quantity, beta }) =>
        value + quantity * (repriced?.pricer.valueUnder(scaledShift(shift, beta)) ?? 0),
      sum.value,
    );
  }

  private models(): PostedHolding[] {
    return [...this.modelled].sort(compareText).map((id) => this.posted.get(id)!);
  }

  private ladderFor({ instrument: { curveRole: role }, beta }: PostedHolding): Ladder {
    const known = this.shelves.find((shelf) => shelf.role === role && shelf.beta === beta);
    if (known) return known.ladder;
    const ladder = new Ladder(this.anchor);
    this.shelves.push({ role, beta, ladder });
    this.shelves.sort((a, b) => compareText(a.role, b.role) || a.beta - b.beta);
    return ladder;
  }

  private repost(id: string, market: Market): void {
    this.unpost(id);
    const holding = this.holdings.byInstrument.get(id)!;
    if (holding.since === Infinity) return;

    const { model, isFloating, underlyings = [] } = market.instrument(id);
    for (const bond of underlyings) getOrAdd(this.dependents, bond.instrument, () => new Set()).add(id);
    const posting = new PostedHolding(id, holding, this.holdings.statement, market);
    this.ladderFor(posting).post(posting, 1);
    this.posted.set(id, posting);

    const { mark, amounts, warnings } = posting;
    const isProjected = isFloating && (model !== undefined || amounts.length > 0);
    if (model) this.modelled.add(id);
    if (isProjected) this.floating.add(id);
    if (model || isProjected || !outlastsDate(mark.spread)) this.boundToDate.add(id);
    if (mark.quote) getOrAdd(this.byQuoteDate, mark.quote.date, () => new Set()).add(id);
    if (warnings) this.warnings.set(id, warnings);
  }

  private unpost(id: string): void {
    const posting = this.posted.get(id);
    if (!posting) return;
    this.ladderFor(posting).post(posting, -1);
    for (const index of [this.posted, this.warnings, this.floating, this.modelled, this.boundToDate]) index.delete(id);
    const { quote } = posting.mark;
    const sameDate = quote && this.byQuoteDate.get(quote.date);
    if (sameDate?.delete(id) && sameDate.size === 0) this.byQuoteDate.delete(quote!.date);
  }
}
