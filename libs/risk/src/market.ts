import { countWhile, lastWhile, Refusal, shown } from '#basics';
import {
  type Calibration,
  hasOptions,
  type Instrument,
  type MarketView,
  spreadAtPrice,
  surfaceOf,
  type Terms,
  type Underlying,
} from '#instruments';
import { addTenor, type Curve, type Day, dayText, fitCurve, NO_SHIFT, type Shift, type Tenor } from '#market';
import {
  type Dated,
  fixingKey,
  instrumentIn,
  type Ledger,
  type PortfolioTerms,
  type Publication,
  publicationInForce,
  publicationsOf,
  publicationTiedTo,
  type Quote,
  resolved,
  surfaceKey,
  yieldBetaOf,
} from '#portfolio';
import { Unit } from './unit.js';

export type CurveRole = 'curve' | 'liabilityCurve' | 'swapCurve';

/** An instrument's spread, and the quote that set it. With a quote but no publication, it is the stated spread. */
export interface Mark extends Calibration {
  quote?: Quote;
  publication?: Publication;
}

/** An earlier market: its date, the latest quotes that count in it, and the publication if not that day's last. */
interface Earlier {
  today: Day;
  quotedBy: Day;
  publication?: Publication;
}

/** A market that is not the log's. Quotes keep the spreads that they were fitted to. */
export interface Supposed {
  shift: Shift;
  /** Time passes from the valuation date to a later one, and the forward rates come true. */
  roll?: { from: Day; to: Day };
  /** Each curve's own shift, which comes on the last day of the roll. */
  moves?: Record<CurveRole, Shift>;
  /** These stand in for what the quotes give. */
  marks?: ReadonlyMap<string, Mark>;
  /** The publications that give the rates of days before the valuation date. */
  past?: Record<CurveRole, readonly Publication[]>;
  /** Fixings and volatilities of later dates are passed over. */
  fixingsThrough?: Day;
  surfacesThrough?: Day;
}

const fittedSpreads = new WeakMap<Quote, { instrument: Instrument; publication: Publication; spread: number }>();

function boundPassed(price: number, range: [number, number] | undefined): string {
  if (!range) return '';
  const [least, most] = range;
  // Rounded inwards, so that the figure shown can be quoted.
  return price < least
    ? ` The least is ${Math.ceil(least * 1e6) / 1e6}, its intrinsic value on that day's curve.`
    : ` The most is ${Math.floor(most * 1e6) / 1e6}.`;
}

/** The curves, fixings, quotes and volatilities in force on a valuation date. It is valid until the ledger next changes. */
export class Market {
  readonly today: Day;

  constructor(
    private readonly ledger: Ledger,
    private readonly terms: Omit<PortfolioTerms, 'portfolio'> & { portfolio?: string },
    readonly asOf = Infinity,
    private readonly earlier?: Earlier,
    readonly supposed: Supposed = { shift: NO_SHIFT },
  ) {
    this.today = earlier?.today ?? supposed.roll?.to ?? this.publication('curve', asOf).date;
  }

  publication(role: CurveRole, day = this.today): Publication {
    const tied = this.terms[role] === this.terms.curve ? this.earlier?.publication : undefined;
    const publication = tied ?? publicationInForce(this.ledger, this.terms[role], Math.min(day, this.knownThrough));
    if (publication) return publication;
    const when = day === Infinity ? 'yet' : `on or before ${dayText(day)}`;
    const message = `Curve ${shown(this.terms[role])} has no publication ${when}, so nothing can be valued on it. A curve.published event gives one.`;
    throw new Refusal('invalid', 'no-curve', message);
  }

  /** A curve's publications up to the valuation date. */
  history(role: CurveRole): readonly Publication[] {
    const publications = publicationsOf(this.ledger, this.terms[role]);
    return publications.slice(
      0,
      countWhile(publications, ({ date }) => date <= Math.min(this.today, this.knownThrough)),
    );
  }

  publicationTiedTo(fact: Dated): Publication | undefined {
    return publicationTiedTo(this.ledger, this.terms.curve, fact);
  }

  curve(role: CurveRole): Curve {
    const { moves, roll } = this.supposed;
    const curve = this.supposedCurve(role).seenFrom(this.today);
    return moves && this.today === roll?.to ? curve.shifted(moves[role]) : curve;
  }

  /** The curve that was in force on a day. Before the first one, that stands in. */
  curveOn(role: CurveRole, day: Day): Curve {
    if (day >= this.knownThrough) return this.supposedCurve(role);
    const supposed = this.supposedStandIn(role, day);
    if (supposed) return fitCurve(supposed.quotes);
    const first = publicationsOf(this.ledger, this.terms[role])[0]?.date ?? day;
    return fitCurve(this.publication(role, Math.min(Math.max(day, first), this.today)).quotes);
  }

  readonly view = (): MarketView => {
    const { ledger, terms, today } = this;
    const curveOf = (role: CurveRole) => this.curve(role);
    const { fixingsThrough = this.knownThrough, surfacesThrough = this.knownThrough } = this.supposed;
    let projection: Curve | undefined;
    return {
      today,
      curveOf,
      get curve() {
        return (projection ??= curveOf('swapCurve'));
      },
      fixingPct: (index, day) =>
        day > fixingsThrough ? undefined : ledger.fixingsPct.get(fixingKey(terms.currency, index))?.get(day),
      curveInForce: (day, role = 'swapCurve') => {
        if (day >= this.knownThrough) return this.supposedCurve(role);
        const publication = this.supposedStandIn(role, day) ?? publicationInForce(ledger, terms[role], day);
        return publication && fitCurve(publication.quotes);
      },
      surface: (name) => {
        const quotes = lastWhile(
          ledger.surfaces.get(surfaceKey(terms.currency, name)) ?? [],
          ({ date }) => date <= Math.min(today, surfacesThrough),
        );
        return quotes && surfaceOf(quotes);
      },
      underlying: (id) => this.underlying(id),
      calibrationOf: (id) => this.mark(id),
      closeOf: (day) => this.viewAt({ today: day, quotedBy: day }),
    };
  };

  /** The market behind a statement's figures. It is tied to a publication as a quote is. */
  viewBehind(statement: Dated): MarketView {
    const publication = this.publicationTiedTo(statement);
    return this.viewAt({ today: statement.date, quotedBy: statement.date, publication });
  }

  keyDays(keyRates: readonly Tenor[]): Day[] {
    return keyRates.map((tenor) => addTenor(this.today, tenor));
  }

  termsOf(id: string): Terms {
    return instrumentIn(this.ledger, id).terms;
  }

  instrument(id: string): Instrument {
    return resolved(instrumentIn(this.ledger, id), this.asOf);
  }

  /** How far the instrument's yield moves for each 1 of the curve's, by the portfolio's policy. */
  yieldBeta(id: string): number {
    const { portfolio } = this.terms;
    const policy = portfolio === undefined ? undefined : this.ledger.portfolios.get(portfolio)?.policy;
    return yieldBetaOf(policy, instrumentIn(this.ledger, id).terms);
  }

  unit(id: string): Unit {
    return new Unit(this.view, this.instrument(id), this.mark(id), this.yieldBeta(id));
  }

  mark(id: string): Mark {
    const supposed = this.supposed.marks?.get(id);
    if (supposed) return supposed;
    const record = instrumentIn(this.ledger, id);
    const { pricing, lastDay, model } = resolved(record, this.asOf);
    if (!pricing || lastDay < this.today + (model?.implied ? 0 : 1)) return { spread: 0 };
    const quotedBy = Math.min(this.asOf, this.earlier?.quotedBy ?? Infinity);
    for (let index = countWhile(record.quotes, ({ date }) => date <= quotedBy) - 1; index >= 0; index--) {
      const quote = record.quotes[index]!;
      // A contract's quote of its last day is its final price, and there is nothing left to fit.
      if (quote.date === lastDay && lastDay === this.today) return { spread: 0, quote };
      // A price was set by people who did not know of a redemption that was recorded after it.
      const asQuoted = resolved(record, this.asOf, quote.position);
      if (quote.date >= asQuoted.lastDay) continue;
      const publication = this.publicationTiedTo(quote);
      if (!publication) return { spread: pricing.statedSpread, quote };
      return { ...this.fitted(id, asQuoted, quote, publication), quote, publication };
    }
    return { spread: pricing.statedSpread };
  }

  private get knownThrough(): Day {
    return this.supposed.roll?.from ?? Infinity;
  }

  private supposedStandIn(role: CurveRole, day: Day): Publication | undefined {
    const { past } = this.supposed;
    return past && day < this.today ? lastWhile(past[role], ({ date }) => date <= day) : undefined;
  }

  private supposedCurve(role: CurveRole): Curve {
    const { shift, roll } = this.supposed;
    return fitCurve(this.publication(role).quotes)
      .seenFrom(roll?.from ?? this.today)
      .shifted(shift);
  }

  private viewAt(earlier: Earlier): MarketView {
    const isMovedClose = this.supposed.moves && !earlier.publication && earlier.today === this.today;
    const supposed = earlier.today > this.knownThrough || isMovedClose ? this.supposed : undefined;
    return new Market(this.ledger, this.terms, this.asOf, earlier, supposed).view();
  }

  private underlying(id: string): Underlying {
    const { terms } = instrumentIn(this.ledger, id);
    if (terms.kind === 'bond' && !hasOptions(terms))
      return { terms, instrument: this.instrument(id), spread: this.mark(id).spread };
    throw new Refusal('invalid', 'wrong-kind', `${shown(id)} has calls or puts, so no contract on it can be valued.`);
  }

  private fitted(id: string, instrument: Instrument, quote: Quote, publication: Publication): Calibration {
    const known = fittedSpreads.get(quote);
    if (known?.instrument === instrument && known.publication === publication) return { spread: known.spread };

    const then = this.viewAt({ today: publication.date, quotedBy: quote.date, publication });
    const implied = instrument.model?.implied?.(then, Number(quote.price));
    const spread = implied === undefined ? spreadAtPrice(instrument, then, Number(quote.price)) : 0;
    if (Number.isNaN(implied ?? spread)) {
      const what = implied === undefined ? 'spread' : 'volatility';
      const bound = boundPassed(Number(quote.price), instrument.model?.priceRange?.(then));
      const message = `No ${what} gives ${shown(id)} its price of ${quote.price} on ${dayText(quote.date)}.${bound} Quote it again.`;
      throw new Refusal('invalid', 'quote-not-fitted', message);
    }
    if (implied !== undefined) return { spread, implied };
    // Floating flows also depend on fixings and on the swap curve, which this does not watch.
    if (!instrument.isFloating) fittedSpreads.set(quote, { instrument, publication, spread });
    return { spread };
  }
}
