import { idField, priceField, priceOrZeroField, record, Refusal, shown } from '#basics';
import { resolveInstrument, type Terms, termsSchema } from '#instruments';
import { dayField, dayText } from '#market';
import { NO_CHANGE } from '../change.js';
import type { Edit } from '../edit.js';
import type { InstrumentRecord, Ledger } from '../ledger.js';
import { instrumentIn, resolved } from '../lookups.js';
import { eventKind, refuseIfAhead } from './event-kind.js';

/** The first term in which an instrument differs from the one already defined under its id. */
export function differingTerm(ledger: Ledger, terms: Terms): string | undefined {
  const known: Record<string, unknown> | undefined = ledger.instruments.get(terms.instrument)?.terms;
  const given: Record<string, unknown> = terms;
  return known && Object.keys({ ...known, ...given }).find((term) => !sameTerm(known[term], given[term]));
}

const sameTerm = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function defineInstrument(ledger: Ledger, terms: Terms, edit: Edit): void {
  edit.getOrSet(ledger.instruments, terms.instrument, {
    terms,
    redemption: undefined,
    isUsed: false,
    changedAt: ledger.position,
    quotes: [],
  });
}

export function markUsed(ledger: Ledger, id: string, edit: Edit): void {
  const instrument = ledger.instruments.get(id)!;
  if (!instrument.isUsed) edit.assign(instrument, 'isUsed', true);
}

function pricedInstrument(ledger: Ledger, id: string): InstrumentRecord {
  const instrument = instrumentIn(ledger, id, 'data.instrument');
  if (resolved(instrument).pricing) return instrument;
  const message = `${shown(id)} is a ${instrument.terms.kind}, which has no price. It is valued on the curve.`;
  throw Refusal.at('data.instrument', 'wrong-kind', message);
}

export const instrumentDefined = eventKind({
  schema: termsSchema,
  decide(ledger, terms) {
    const term = differingTerm(ledger, terms);
    if (term === undefined) return;
    const message = `${shown(terms.instrument)} is already defined with another ${term}. Send instrument.corrected to change it.`;
    throw Refusal.at(`data.${term}`, 'instrument-exists', message);
  },
  evolve(ledger, terms, _stamp, edit) {
    defineInstrument(ledger, terms, edit);
    return NO_CHANGE;
  },
});

export const instrumentCorrected = eventKind({
  schema: termsSchema,
  decide(ledger, terms) {
    const known = instrumentIn(ledger, terms.instrument, 'data.instrument');
    const term = (['kind', 'currency'] as const).find((name) => known.terms[name] !== terms[name]);
    if (term === undefined || !known.isUsed) return;
    const message = `A portfolio has used ${shown(terms.instrument)}, so its ${term} cannot change. Define a new instrument.`;
    throw Refusal.at(`data.${term}`, 'instrument-in-use', message);
  },
  evolve(ledger, terms, _stamp, edit) {
    edit.assign(instrumentIn(ledger, terms.instrument), 'terms', terms);
    return { kind: 'terms', instrument: terms.instrument };
  },
});

export const instrumentRedeemed = eventKind({
  schema: record({ instrument: idField, date: dayField, price: priceOrZeroField }),
  decide(ledger, { instrument, date }) {
    const { lastDay } = resolveInstrument(pricedInstrument(ledger, instrument).terms);
    if (date <= lastDay) return;
    const message = `${shown(instrument)} is repaid on ${dayText(lastDay)}. A redemption cannot come later than that.`;
    throw Refusal.at('data.date', 'instrument-ended', message);
  },
  evolve(ledger, { instrument, date, price }, stamp, edit) {
    const known = instrumentIn(ledger, instrument);
    // Quotes made since the first notice were prices of a bond that ends early, and must stay so.
    const { position } = known.redemption ?? stamp;
    edit.assign(known, 'redemption', { date, price, position });
    return { kind: 'terms', instrument };
  },
});

export const priceQuoted = eventKind({
  schema: record({ instrument: idField, date: dayField, price: priceField }),
  decide(ledger, { instrument, date }, stamp) {
    pricedInstrument(ledger, instrument);
    refuseIfAhead(date, stamp);
  },
  evolve(ledger, { instrument, date, price }, { position }, edit) {
    edit.insertDated(instrumentIn(ledger, instrument).quotes, { date, price, position });
    return { kind: 'quote', instrument };
  },
});
