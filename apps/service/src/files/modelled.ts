import type { Modelled } from '#formats';
import { hasOptions, type Instrument, resolveInstrument, type Terms } from '#instruments';
import { type Ledger, resolved, type Submission } from '#portfolio';

/** A North American ISIN holds the CUSIP. */
export const cusipIn = (id: string): string => /^(?:US|CA)(\w{9})\d$/.exec(id)?.[1] ?? id;

/** Whether a row can state all of its terms. Only such a bond is defined or corrected by a table. */
export const isPlainBond = (terms: Terms): boolean => terms.kind === 'bond' && !hasOptions(terms);

const PAYING_DOWN = ['amortizingBond', 'loan', 'passThrough'];

function modelledOf({ kind }: Terms, { pricing, contract }: Instrument): Modelled {
  return {
    unit: contract ? 'contracts' : PAYING_DOWN.includes(kind) ? 'original face' : kind === 'equity' ? 'shares' : 'face',
    faceOn: pricing && ((day) => pricing.faceOn(day)),
  };
}

/** Finds what is no plain bond, in the book or in the events that go before the tables. It outlasts the ledger's changes. */
export function modelledIn(ledger: Ledger, before: readonly Submission[]): (ids: string[]) => Modelled | undefined {
  const found = new Map<string, Modelled>();
  for (const [id, known] of ledger.instruments) {
    if (!isPlainBond(known.terms)) found.set(id, modelledOf(known.terms, resolved(known)));
  }
  for (const { type, fact } of before) {
    if (type !== 'instrument.defined' && type !== 'instrument.corrected') continue;
    const terms = fact.data as Terms;
    if (isPlainBond(terms) || (type === 'instrument.defined' && ledger.instruments.has(terms.instrument))) continue;
    const factors = ledger.instruments.get(terms.instrument)?.factors;
    found.set(terms.instrument, modelledOf(terms, resolveInstrument(terms, undefined, factors)));
  }
  return (ids) => [...ids, ...ids.map(cusipIn)].map((id) => found.get(id)).find(Boolean);
}
