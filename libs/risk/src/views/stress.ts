import { z } from 'zod';
import { parsedField, Refusal } from '#basics';
import { parallelShift } from '#market';
import { surplusOf } from '../balance-sheet.js';
import type { Warning } from '../report.js';
import { namedScenario, standardScenarioNames } from '../scenarios/catalogue.js';
import { SCENARIO_KINDS } from '../scenarios/scenario.js';
import { rulesInForce, SOLVENCY2_RULES } from '../scenarios/solvency2.js';
import { outcomeOf, outcomeSchema, rulesOption, rulesWarnings } from './scenario-outcomes.js';
import { view } from './view.js';

const MOST_NAMED = 100;
const SURPLUS_CURVE_BP = Array.from({ length: 25 }, (_none, step) => 25 * step - 300);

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
      surplus: surplusOf(valuation.sheet),
      solvency2Rules: rules,
      scenarios: scenarios.map(({ name, kind, shift }) => ({ name, kind, ...outcomeOf(valuation, shift) })),
      surplusCurve: SURPLUS_CURVE_BP.map((shiftBp) => ({ shiftBp, ...outcomeOf(valuation, parallelShift(shiftBp)) })),
      warnings,
    };
  },
});
