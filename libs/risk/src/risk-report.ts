import type { Valuation } from './book.js';
import { breachesOf, conditionsFor } from './conditions.js';
import { perUnitOf } from './exposure.js';
import { BASIS_POINTS, measuresOf } from './measures.js';
import type { RiskReport } from './report.js';

export function riskReport({ heading, portfolio, sheet, keyRates, warnings }: Valuation): RiskReport {
  const { assets, liabilities, cash, initialMargin } = sheet;
  const { value, ...assetMeasures } = measuresOf(assets);
  return {
    ...heading,
    assets: { value, cash, ...(initialMargin > 0 && { initialMargin }), ...assetMeasures },
    liabilities: measuresOf(liabilities),
    surplus: assets.value - liabilities.value,
    fundingRatio: perUnitOf(assets.value, liabilities.value),
    durationGap: perUnitOf(assets.dollarDuration - liabilities.dollarDuration, assets.value),
    convexityGap: perUnitOf(assets.dollarConvexity - liabilities.dollarConvexity, assets.value),
    keyRates: keyRates.map((tenor, key) => {
      const [held, owed] = [assets.dollarKeyRates[key]!, liabilities.dollarKeyRates[key]!];
      return {
        tenor,
        assets: perUnitOf(held, assets.value),
        liabilities: perUnitOf(owed, liabilities.value),
        gap: perUnitOf(held - owed, assets.value),
        dv01: (held - owed) / BASIS_POINTS,
      };
    }),
    hasLimits: Object.keys(portfolio.policy?.limits ?? {}).length > 0,
    breaches: breachesOf(conditionsFor(portfolio.policy?.limits ?? {}, keyRates), sheet),
    warnings,
  };
}
