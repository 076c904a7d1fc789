import type { Ledger } from './ledger.js';
import { curveNamesOf, instrumentIn, portfolioIn, resolved } from './lookups.js';

/** The part of a ledger that one portfolio's present value depends on. It shares its records with the whole. */
export function sliceFor(ledger: Ledger, id: string): Ledger {
  const portfolio = portfolioIn(ledger, id);
  const used = new Set<string | undefined>();
  for (const entries of [
    portfolio.trades.values(),
    portfolio.statements.at(-1)?.positions,
    portfolio.policy?.universe,
  ]) {
    for (const { instrument } of entries ?? []) used.add(instrument);
  }
  for (const id of used) {
    const { underlyings = [] } = id === undefined ? {} : resolved(instrumentIn(ledger, id));
    for (const { instrument } of underlyings) used.add(instrument);
  }
  const curves = curveNamesOf(portfolio.terms);
  return {
    position: ledger.position,
    curves: new Map([...ledger.curves].filter(([name]) => curves.includes(name))),
    fixingsPct: ledger.fixingsPct,
    surfaces: ledger.surfaces,
    // Every swap comes along, so that a new one is never given an id that is taken.
    instruments: new Map(
      [...ledger.instruments].filter(([name, { terms }]) => used.has(name) || terms.kind === 'swap'),
    ),
    portfolios: new Map([[id, { ...portfolio, statements: portfolio.statements.slice(-1), proposals: [] }]]),
    proposals: new Map(),
  };
}
