import { countWhile, didYouMean, lastWhile, Refusal, shown } from '#basics';
import { type FloatingIndex, type Instrument, resolveInstrument, type Terms } from '#instruments';
import type { Dated, InstrumentRecord, Ledger, Portfolio, PortfolioTerms, Publication } from './ledger.js';

function unknown(what: 'portfolio' | 'instrument', id: string, known: Iterable<string>, fix: string, path?: string) {
  const message = `There is no ${what} ${shown(id)}.${didYouMean(id, known)} ${fix}`;
  const code = `unknown-${what}`;
  return path === undefined ? new Refusal('not-found', code, message) : Refusal.at(path, code, message);
}

/** With a `path`, an unknown id is a fault in that field of an event. Without one, it is not found. */
export function portfolioIn(ledger: Ledger, id: string, path?: string): Portfolio {
  const portfolio = ledger.portfolios.get(id);
  if (portfolio) return portfolio;
  throw unknown('portfolio', id, ledger.portfolios.keys(), 'A portfolio.opened event opens one.', path);
}

export function instrumentIn(ledger: Ledger, id: string, path?: string): InstrumentRecord {
  const instrument = ledger.instruments.get(id);
  if (instrument) return instrument;
  throw unknown('instrument', id, ledger.instruments.keys(), 'An instrument.defined event defines one.', path);
}

/** An instrument that the portfolio may hold. */
export function instrumentFor(ledger: Ledger, { terms }: Portfolio, id: string, path: string): InstrumentRecord {
  const instrument = instrumentIn(ledger, id, path);
  if (instrument.terms.currency === terms.currency) return instrument;
  const message =
    `${shown(id)} is in ${instrument.terms.currency}, but portfolio ${shown(terms.portfolio)} is in ` +
    `${terms.currency}. A portfolio has one currency: use a portfolio in ${instrument.terms.currency}.`;
  throw Refusal.at(path, 'currency-mismatch', message);
}

const resolvedByLastFact = new WeakMap<object, { terms: Terms; factors: object; instrument: Instrument }>();

/** The instrument's flows, given the redemption if it is dated no later than `asOf` and recorded before `knownBy`. */
export function resolved(
  { terms, redemption, factors }: InstrumentRecord,
  asOf = Infinity,
  knownBy = Infinity,
): Instrument {
  const known = redemption && redemption.date <= asOf && redemption.position < knownBy ? redemption : undefined;
  const lastFact = known ?? lastWhile(factors, ({ date }) => date <= asOf) ?? terms;
  const cached = resolvedByLastFact.get(lastFact);
  if (cached?.terms === terms && cached.factors === factors) return cached.instrument;
  const instrument = resolveInstrument(
    terms,
    known,
    factors.filter(({ date }) => date <= asOf),
  );
  resolvedByLastFact.set(lastFact, { terms, factors, instrument });
  return instrument;
}

/** Refuses a part of a contract. */
export function refuseUnlessWhole(record: InstrumentRecord, quantity: string, path: string): void {
  if (!quantity.includes('.') || !resolved(record).contract) return;
  throw Refusal.at(
    path,
    'invalid-field',
    `${shown(record.terms.instrument)} trades in whole contracts, not ${quantity}.`,
  );
}

export function publicationsOf(ledger: Ledger, curve: string): readonly Publication[] {
  return ledger.curves.get(curve)?.publications ?? [];
}

/** The last publication of the latest date on or before a day. */
export function publicationInForce(ledger: Ledger, curve: string, day = Infinity): Publication | undefined {
  return lastWhile(publicationsOf(ledger, curve), (publication) => publication.date <= day);
}

/** The publication on which a quote is fitted: its own day's last before it, else that day's first, else the latest earlier. */
export function publicationTiedTo(ledger: Ledger, curve: string, { date, position }: Dated): Publication | undefined {
  const publications = publicationsOf(ledger, curve);
  const count = countWhile(publications, (p) => p.date < date || (p.date === date && p.position < position));
  const [before, after] = [publications[count - 1], publications[count]];
  return before?.date !== date && after?.date === date ? after : before;
}

export function fixingKey(currency: string, index: FloatingIndex): string {
  return `${currency} ${index}`;
}

export function surfaceKey(currency: string, surface: string): string {
  return `${currency} ${surface}`;
}

/** Each of a portfolio's curves once, though one may serve in several roles. */
export function curveNamesOf({ curve, liabilityCurve, swapCurve }: PortfolioTerms): string[] {
  return [...new Set([curve, liabilityCurve, swapCurve])];
}
