import { countWhile, Refusal, shown } from '#basics';
import { type Flow, flowsForBuyer, type Instrument, type Rates, spreadFor } from '#instruments';
import { addTenor, type Curve, type Day, dayText, fitCurve, type Shift, type Tenor } from '#market';
import {
  fixingKey,
  instrumentIn,
  type InstrumentRecord,
  type Ledger,
  type PortfolioTerms,
  type Publication,
  publicationInForce,
  publicationTiedTo,
  type Quote,
  resolved,
} from '#portfolio';
import { type Exposure, ExposureSum } from './exposure.js';

export type CurveRole = 'curve' | 'liabilityCurve' | 'swapCurve';

/** An instrument's spread, and the quote that set it. With a quote but no publication, it is the stated spread. */
export interface Mark {
  spread: number;
  quote?: Quote;
  publication?: Publication;
}

const fittedSpreads = new WeakMap<Quote, { instrument: Instrument; publication: Publication; spread: number }>();

/** The curves, fixings and quotes in force on a valuation date. It is valid until the ledger next changes. */
export class Market {
  readonly today: Day;

  constructor(
    private readonly ledger: Ledger,
    private readonly terms: Omit<PortfolioTerms, 'portfolio'>,
    private readonly asOf = Infinity,
  ) {
    this.today = this.publication('curve', asOf).date;
  }

  publication(role: CurveRole, day = this.today): Publication {
    const publication = publicationInForce(this.ledger, this.terms[role], day);
    if (publication) return publication;
    const when = day === Infinity ? 'yet' : `on or before ${dayText(day)}`;
    const message = `Curve ${shown(this.terms[role])} has no publication ${when}, so nothing can be valued on it. A curve.published event gives one.`;
    throw new Refusal('invalid', 'no-curve', message);
  }

  curve(role: CurveRole): Curve {
    return fitCurve(this.publication(role).quotes).seenFrom(this.today);
  }

  readonly rates = (): Rates => ({
    curve: this.curve('swapCurve'),
    fixingPct: (index, day) => this.ledger.fixingsPct.get(fixingKey(this.terms.currency, index))?.get(day),
    curveInForce: (day) => {
      const publication = publicationInForce(this.ledger, this.terms.swapCurve, day);
      return publication && fitCurve(publication.quotes);
    },
  });

  keyDays(keyRates: readonly Tenor[]): Day[] {
    return keyRates.map((tenor) => addTenor(this.today, tenor));
  }

  instrument(id: string): Instrument {
    return resolved(instrumentIn(this.ledger, id), this.asOf);
  }

  mark(id: string): Mark {
    const record = instrumentIn(this.ledger, id);
    const { pricing, lastDay } = resolved(record, this.asOf);
    if (!pricing || lastDay <= this.today) return { spread: 0 };
    for (let index = countWhile(record.quotes, ({ date }) => date <= this.asOf) - 1; index >= 0; index--) {
      const quote = record.quotes[index]!;
      // A price was set by people who did not know of a redemption that was recorded after it.
      const asQuoted = resolved(record, this.asOf, quote.position);
      if (quote.date >= asQuoted.lastDay) continue;
      const publication = publicationTiedTo(this.ledger, this.terms.curve, quote);
      if (!publication) return { spread: pricing.statedSpread, quote };
      return { spread: this.fittedSpread(record, asQuoted, quote, publication), quote, publication };
    }
    return { spread: pricing.statedSpread };
  }

  unit(id: string): { valueUnder(shift: Shift): number } {
    const [instrument, { spread }] = [this.instrument(id), this.mark(id)];
    const flows = flowsForBuyer(instrument, this.today, this.rates);
    return {
      valueUnder: (shift) => {
        const [sum, curve] = [
          new ExposureSum(this.today, [this.today]),
          this.curve(instrument.curveRole).shifted(shift),
        ];
        for (const { day, amount } of flows) sum.addFlow(day, amount, curve, spread);
        return sum.value;
      },
    };
  }

  /** The exposure of one unit bought for settlement on the valuation date. */
  unitExposure(instrument: Instrument, spread: number, keyDays: readonly Day[]): Exposure {
    const flows = flowsForBuyer(instrument, this.today, this.rates);
    return this.exposureOf(instrument, flows, undefined, spread, keyDays);
  }

  /** The exposure of those of an instrument's flows that are not yet due, at their own amounts or at the ones given. */
  exposureOf(
    { curveRole }: Instrument,
    flows: readonly Flow[],
    amounts: Float64Array | undefined,
    spread: number,
    keyDays: readonly Day[],
  ): Exposure {
    const sum = new ExposureSum(this.today, keyDays);
    let curve: Curve | undefined;
    flows.forEach(({ day, dueDay, amount }, index) => {
      if (dueDay > this.today) sum.addFlow(day, amounts?.[index] ?? amount, (curve ??= this.curve(curveRole)), spread);
    });
    return sum;
  }

  private fittedSpread(
    record: InstrumentRecord,
    instrument: Instrument,
    quote: Quote,
    publication: Publication,
  ): number {
    const known = fittedSpreads.get(quote);
    if (known?.instrument === instrument && known.publication === publication) return known.spread;

    const curve = fitCurve(publication.quotes);
    const dirty = Number(quote.price) / 100 + instrument.pricing!.accrued(curve.date);
    const spread = spreadFor(flowsForBuyer(instrument, curve.date, this.rates), curve, dirty);
    if (Number.isNaN(spread)) {
      const message = `No spread gives ${shown(record.terms.instrument)} its price of ${quote.price} on ${dayText(quote.date)}. Quote it again.`;
      throw new Refusal('invalid', 'quote-not-fitted', message);
    }
    fittedSpreads.set(quote, { instrument, publication, spread });
    return spread;
  }
}
