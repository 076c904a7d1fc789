import { z } from 'zod';
import { yearsBetween, zeroRate } from '#market';
import { surplusOf } from '../balance-sheet.js';
import { parameters2027, rulesInForce, SOLVENCY2_RULES, solvency2Shift } from '../scenarios/solvency2.js';
import { outcomeOf, outcomeSchema, rulesOption, rulesWarnings } from './scenario-outcomes.js';
import { view } from './view.js';

export const solvency2View = view({
  summary: 'Solvency II capital for interest-rate risk',
  options: { rules: rulesOption },
  figures: {
    rules: z.enum(SOLVENCY2_RULES),
    parameters: z.object({ source: z.enum(['built-in', 'user']), confirmed: z.boolean() }),
    capital: z.number().describe('The larger loss, and never below zero'),
    binding: z.enum(['up', 'down']).nullable(),
    surplus: z.number(),
    up: outcomeSchema,
    down: outcomeSchema,
    rates: z
      .array(z.object({ tenor: z.string(), ratePct: z.number(), upPct: z.number(), downPct: z.number() }))
      .describe("The liability curve's annually compounded spot rates"),
  },
  compute({ valuation }, { rules = rulesInForce(valuation.market.today) }) {
    const { market, portfolio, sheet, keyRates, keyDays } = valuation;
    const [rise, fall] = [solvency2Shift(valuation, 'up', rules), solvency2Shift(valuation, 'down', rules)];
    const [up, down] = [outcomeOf(valuation, rise), outcomeOf(valuation, fall)];
    const capital = Math.max(0, -up.surplusChange, -down.surplusChange);
    const own = rules === '2027' ? portfolio.solvency2 : undefined;
    return {
      rules,
      parameters: {
        source:
          (own?.shocks ?? own?.floors ?? own?.ufrShiftBp) === undefined ? ('built-in' as const) : ('user' as const),
        confirmed: rules === '2016' || parameters2027(own).confirmed,
      },
      capital,
      binding: capital === 0 ? null : up.surplusChange < down.surplusChange ? ('up' as const) : ('down' as const),
      surplus: surplusOf(sheet),
      up,
      down,
      rates: keyRates.map((tenor, key) => {
        const years = yearsBetween(market.today, keyDays[key]!);
        const pct = (shift: number) => 100 * Math.expm1(zeroRate(market.curve('liabilityCurve'), years) + shift);
        return { tenor, ratePct: pct(0), upPct: pct(rise(years)), downPct: pct(fall(years)) };
      }),
      warnings: rulesWarnings(valuation, rules),
    };
  },
});
