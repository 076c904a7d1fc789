import { z } from 'zod';
import { shown } from '#basics';
import type { Shift } from '#market';
import { surplusOf } from '../balance-sheet.js';
import type { Valuation } from '../book.js';
import { perUnitOf } from '../exposure.js';
import type { Warning } from '../report.js';
import { revalue } from '../revaluation.js';
import { parameters2027, SOLVENCY2_RULES, type Solvency2Rules } from '../scenarios/solvency2.js';
import { ratio } from './view.js';

export const outcomeSchema = z.object({
  surplusChange: z.number(),
  assets: z.number(),
  liabilities: z.number(),
  surplus: z.number(),
  fundingRatio: ratio,
});

export function outcomeOf(valuation: Valuation, shift: Shift): z.output<typeof outcomeSchema> {
  const { assets, liabilities, surplus } = revalue(valuation, shift);
  const surplusChange = surplus - surplusOf(valuation.sheet);
  return { surplusChange, assets, liabilities, surplus, fundingRatio: perUnitOf(assets, liabilities) };
}

export const rulesOption = z
  .enum(SOLVENCY2_RULES)
  .optional()
  .describe("Solvency II's rules, 2016 or 2027. By default, those in force");

export function rulesWarnings({ portfolio, market, postings }: Valuation, rules: Solvency2Rules): Warning[] {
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
