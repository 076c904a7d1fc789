import { once, validated } from '#basics';
import { resolveInstrument, swapTermsSchema } from '#instruments';
import { instrumentIn, type Ledger } from '#portfolio';
import { type Condition, type Standing, standingOf, type Tradable, tradeStanding, Unit, type Valuation } from '#risk';
import type { Candidate } from './candidates.js';
import type { Choices } from './formulation.js';
import { movesOf } from './problem.js';

function tradableOf(ledger: Ledger, { market }: Valuation, { instrument: id, definition }: Candidate): Tradable {
  if (!definition) return { terms: instrumentIn(ledger, id).terms, unit: market.unit(id) };
  const terms = validated(swapTermsSchema, definition);
  return { terms, unit: new Unit(market.view, resolveInstrument(terms)) };
}

/** The spread over the curve that one unit earns in the years for which the policy counts it. */
export function yieldOf({ market, portfolio }: Valuation, { instrument, definition, outlay }: Candidate): number {
  return definition ? 0 : (portfolio.policy?.yieldCostYears ?? 0) * outlay * market.mark(instrument).spread;
}

/** Every purchase and sale of the candidates that no condition bars. */
export function choicesFor(
  ledger: Ledger,
  valuation: Valuation,
  candidates: readonly Candidate[],
  conditions: readonly Condition[],
): Choices {
  const barring = conditions.filter(({ bars }) => bars);
  const allowed = candidates.flatMap((candidate, index) => {
    const { exposure, outlay, price, margin = 0 } = candidate;
    const tradable = once(() => tradableOf(ledger, valuation, candidate));
    return movesOf(candidate, index)
      .map((move): [typeof move, Standing] => {
        const deal = { sign: move.sign, exposure, cash: -move.sign * outlay - move.fee, initialMargin: margin, price };
        return [move, tradeStanding(valuation, tradable, deal)];
      })
      .filter(([, change]) => !barring.some(({ bars }) => bars!(change)));
  });
  const moves = allowed.map(([move]) => move);
  return {
    book: standingOf(valuation, valuation.heading.position),
    moves,
    changes: allowed.map(([, change]) => change),
    yields: valuation.portfolio.policy?.yieldCostYears
      ? Float64Array.from(moves, ({ candidate, sign }) => -sign * yieldOf(valuation, candidates[candidate]!))
      : undefined,
  };
}
