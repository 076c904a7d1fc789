import { z } from 'zod';
import { parsedField, Refusal, shown } from '#basics';
import { parallelShift, type Shift, yearsBetween, zeroRate } from '#market';
import type { Valuation } from '../book.js';
import { perUnitOf } from '../exposure.js';
import type { Warning } from '../report.js';
import { revalue } from '../revaluation.js';
import { namedScenario, standardScenarioNames } from '../scenarios/catalogue.js';
import { SCENARIO_KINDS } from '../scenarios/scenario.js';
import {
  parameters2027,
  rulesInForce,
  SOLVENCY2_RULES,
  type Solvency2Rules,
  solvency2Shift,
} from '../scenarios/solvency2.js';
import { ratio, view } from './view.js';

const MOST_NAMED = 100;
const SURPLUS_CURVE_BP = Array.from({ length: 25 }, (_none, step) => 25 * step - 300);

const outcomeSchema = z.object({
  surplusChange: z.number(),
  assets: z.number(),
  liabilities: z.number(),
  surplus: z.number(),
  fundingRatio: ratio,
});

function outcomeOf(valuation: Valuation, shift: Shift): z.output<typeof outcomeSchema> {
  const { assets, liabilities, surplus } = revalue(valuation, shift);
  const surplusChange = surplus - (valuation.sheet.assets.value - valuation.sheet.liabilities.value);
  return { surplusChange, assets, liabilities, surplus, fundingRatio: perUnitOf(assets, liabilities) };
}

const rulesOption = z
  .enum(SOLVENCY2_RULES)
  .optional()
  .describe("Solvency II's rules, 2016 or 2027. By default, those in force");

function rulesWarnings({ portfolio, market, postings }: Valuation, rules: Solvency2Rules): Warning[] {
  const warnings: Warning[] = [];
  if ([...postings.values()].some(({ beta, quantity }) => beta !== 1 && quantity !== 0)) {
    const message =
      "The policy's yield betas scale the Solvency II shocks on some holdings. The standard formula has no such scaling.";
    warnings.push({ code: 'shocks-scaled-by-beta', message });
  }
  const { curve, liabilityCurve } = portfolio.terms;
  if (liabilityCurve !== curve) {
    const message =
      `The Solvency II shocks are sized on the liability curve, ${shown(liabilityCurve)}. The assets' curve, ` +
      `${shown(curve)}, moves by the same amounts, and not by shocks sized on its own rates.`;
    warnings.push({ code: 'shocks-sized-on-liability-curve', message });
  }
  if (rules === '2016') return warnings;
  if (!parameters2027(portfolio.solvency2).confirmed) {
    const message =
      "The parameters of Solvency II's 2027 rules are unconfirmed: they have not been checked against the Official " +
      'Journal. A solvency2.set event replaces or confirms them.';
    warnings.push({ code: 'unconfirmed-parameters', message });
  }
  if (market.publication('liabilityCurve').quotes.extrapolation?.method === 'solvency2-2027') {
    const message =
      'The last liquid forward rate is taken again from the shocked curve. That reading of the 2027 rules is unconfirmed.';
    return [...warnings, { code: 'unconfirmed-method', message }];
  }
  const message =
    'The liability curve does not use the 2027 extrapolation, so the table shocks every maturity and nothing is ' +
    'extrapolated again past the first smoothing point.';
  return [...warnings, { code: 'curve-not-extrapolated', message }];
}

function parseNames(text: string): string[] | undefined {
  // An unescaped plus in a query string arrives as a space.
  const names = text.split(',').map((name) => name.replace(/^parallel (?=[\d.]+$)/, 'parallel+'));
  return names.length <= MOST_NAMED && !names.includes('') ? names : undefined;
}

export const stressView = view({
  summary: 'The surplus under each scenario, by full revaluation',
  options: {
    scenarios: parsedField(parseNames, `is not a list of 1 to ${MOST_NAMED} names, with commas between.`, {})
      .optional()
      .describe("Names, with commas between. By default the standard ones and the portfolio's own"),
    rules: rulesOption,
  },
  figures: {
    surplus: z.number(),
    solvency2Rules: z.enum(SOLVENCY2_RULES),
    scenarios: z.array(z.object({ name: z.string(), kind: z.enum(SCENARIO_KINDS), ...outcomeSchema.shape })),
    surplusCurve: z.array(z.object({ shiftBp: z.number(), ...outcomeSchema.shape })),
  },
  compute({ valuation }, { scenarios: asked, rules = rulesInForce(valuation.market.today) }) {
    const warnings: Warning[] = [];
    const scenarios = (asked ?? standardScenarioNames(valuation)).flatMap((name) => {
      try {
        return [namedScenario(valuation, name, rules)];
      } catch (error) {
        if (asked || !(error instanceof Refusal)) throw error;
        warnings.push({ code: 'scenario-left-out', message: `Scenario ${name} is left out. ${error.message}` });
        return [];
      }
    });
    if (scenarios.some(({ kind }) => kind === 'solvency2')) warnings.push(...rulesWarnings(valuation, rules));
    return {
      surplus: valuation.sheet.assets.value - valuation.sheet.liabilities.value,
      solvency2Rules: rules,
      scenarios: scenarios.map(({ name, kind, shift }) => ({ name, kind, ...outcomeOf(valuation, shift) })),
      surplusCurve: SURPLUS_CURVE_BP.map((shiftBp) => ({ shiftBp, ...outcomeOf(valuation, parallelShift(shiftBp)) })),
      warnings,
    };
  },
});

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
      surplus: sheet.assets.value - sheet.liabilities.value,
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
