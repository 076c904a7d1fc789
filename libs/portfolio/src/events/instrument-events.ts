import { idField, numberField, priceField, priceOrZeroField, record, Refusal, shown } from '#basics';
import { hasOptions, resolveInstrument, type Terms, termsSchema } from '#instruments';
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
    factors: [],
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

/** A contract is written on bonds with fixed flows, in its own currency, that outlast it. */
function refuseBadUnderlyings(ledger: Ledger, terms: Terms): void {
  for (const { instrument, term } of underlyingsOf(terms)) {
    const bond = instrumentIn(ledger, instrument, `data.${term}`).terms;
    const refuse = (code: string, why: string) =>
      Refusal.at(
        `data.${term}`,
        code,
        `${shown(terms.instrument)} cannot be written on ${shown(instrument)}, which ${why}.`,
      );
    if (bond.kind !== 'bond' || hasOptions(bond) || instrument === terms.instrument)
      throw refuse('wrong-kind', 'is not a bond with fixed flows');
    if (bond.currency !== terms.currency) throw refuse('currency-mismatch', `is in ${bond.currency}`);
    if (bond.maturity <= resolveInstrument(terms).lastDay)
      throw refuse('instrument-ended', `matures on ${dayText(bond.maturity)}`);
  }
}

const underlyingsOf = (terms: Terms) => resolveInstrument(terms).underlyings ?? [];

function markUnderlyingsUsed(ledger: Ledger, terms: Terms, edit: Edit): void {
  for (const { instrument } of underlyingsOf(terms)) markUsed(ledger, instrument, edit);
}

export const instrumentDefined = eventKind({
  schema: termsSchema,
  decide(ledger, terms) {
    if (!ledger.instruments.has(terms.instrument)) refuseBadUnderlyings(ledger, terms);
    const term = differingTerm(ledger, terms);
    if (term === undefined) return;
    const message = `${shown(terms.instrument)} is already defined with another ${term}. Send instrument.corrected to change it.`;
    throw Refusal.at(`data.${term}`, 'instrument-exists', message);
  },
  evolve(ledger, terms, _stamp, edit) {
    defineInstrument(ledger, terms, edit);
    markUnderlyingsUsed(ledger, terms, edit);
    return NO_CHANGE;
  },
});

export const instrumentCorrected = eventKind({
  schema: termsSchema,
  decide(ledger, terms) {
    const known = instrumentIn(ledger, terms.instrument, 'data.instrument');
    refuseBadUnderlyings(ledger, terms);
    const term = (['kind', 'currency'] as const).find((name) => known.terms[name] !== terms[name]);
    if (term === undefined || !known.isUsed) return;
    const message = `A portfolio or a contract has used ${shown(terms.instrument)}, so its ${term} cannot change. Define a new instrument.`;
    throw Refusal.at(`data.${term}`, 'instrument-in-use', message);
  },
  evolve(ledger, terms, _stamp, edit) {
    edit.assign(instrumentIn(ledger, terms.instrument), 'terms', terms);
    markUnderlyingsUsed(ledger, terms, edit);
    return { kind: 'terms', instrument: terms.instrument };
  },
});

export const instrumentRedeemed = eventKind({
  schema: record({ instrument: idField, date: dayField, price: priceOrZeroField }),
  decide(ledger, { instrument, date }) {
    const { terms } = pricedInstrument(ledger, instrument);
    const { lastDay, isRedeemable } = resolveInstrument(terms);
    if (!isRedeemable) {
      throw Refusal.at(
        'data.instrument',
        'wrong-kind',
        `${shown(instrument)} is of kind ${terms.kind}, which is not redeemed. Book a sale.`,
      );
    }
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

export const factorPublished = eventKind({
  schema: record({
    instrument: idField,
    date: dayField.describe("One of the pool's payment dates"),
    factor: numberField(0, 1, 'It is the share of the original face that is still owed.'),
  }),
  decide(ledger, { instrument, date, factor }, stamp) {
    const known = instrumentIn(ledger, instrument, 'data.instrument');
    const { factorDays } = resolved(known);
    if (!factorDays)
      throw Refusal.at('data.instrument', 'wrong-kind', `${shown(instrument)} is not a pool, so it has no factor.`);
    refuseIfAhead(date, stamp);
    if (!factorDays.includes(date)) {
      const message = `${dayText(date)} is not a payment date of ${shown(instrument)} before its maturity, from which they step back.`;
      throw Refusal.at('data.date', 'invalid-field', message);
    }
    const against = known.factors.find((other) => (other.date - date) * (other.factor - factor) > 0);
    if (!against) return;
    const message = `A pool cannot grow, and the factor of ${shown(instrument)} on ${dayText(against.date)} is ${against.factor}. Check both.`;
    throw Refusal.at('data.factor', 'invalid-field', message);
  },
  evolve(ledger, { instrument, date, factor }, _stamp, edit) {
    const known = instrumentIn(ledger, instrument);
    const others = known.factors.filter((other) => other.date !== date);
    edit.assign(
      known,
      'factors',
      [...others, { date, factor }].sort((a, b) => a.date - b.date),
    );
    return { kind: 'terms', instrument };
  },
});
