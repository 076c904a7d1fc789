import { compareText, memoized } from '#basics';
import { type Instrument, isOverlay, type Terms } from '#instruments';
import { UNLABELLED } from '#portfolio';
import { type LimitKind, nineTenths } from './limit-kind.js';
import { type Amount, type Part, type Standing, totals } from './standing.js';

function concentration(field: 'issuer' | 'sector' | 'rating'): LimitKind {
  const nameOf = (terms: Terms, instrument: Instrument): string[] =>
    isOverlay(instrument) ? [] : [(terms as Partial<Record<typeof field, string>>)[field] ?? UNLABELLED];
  const valuesIn = memoized((part: Part) =>
    part
      .lines()
      .flatMap((line) => nameOf(line.terms, line.instrument).map((name) => [name, line.exposure().value] as const)),
  );
  const byName = memoized((standing: Standing) => totals(standing, valuesIn));
  return {
    label: field,
    unit: '%',
    shape: 'cap',
    weight: 0.1,
    defaultTarget: nineTenths,
    measures({ market, postings }, { universe }) {
      const ids = [...postings.keys(), ...universe.flatMap(({ instrument }) => instrument ?? [])];
      const names = new Set(ids.flatMap((id) => nameOf(market.termsOf(id), market.instrument(id))));
      return [...names].sort(compareText).map((name) => {
        const amount: Amount = (standing) => 100 * (byName(standing).get(name) ?? 0);
        // It is linear, but of thousands of issuers only a few need a row.
        return { name, amount, tangentAt: () => amount };
      });
    },
  };
}

export const maxIssuerPct = concentration('issuer');
export const maxSectorPct = concentration('sector');
export const maxRatingPct = concentration('rating');
