import { surplusOf } from './balance-sheet.js';
import type { Valuation } from './book.js';
import { breachesOf } from './conditions.js';
import { perUnitOf } from './exposure.js';
import { measuresOf, zeroKeyRates } from './measures.js';
import type { RiskReport } from './report.js';

export function riskReport(valuation: Valuation): RiskReport {
  const { heading, portfolio, sheet, keyRates, warnings } = valuation;
  const { assets, liabilities, cash, initialMargin } = sheet;
  const { value, ...assetMeasures } = measuresOf(assets);
  return {
    ...heading,
    assets: { value, cash, ...(initialMargin > 0 && { initialMargin }), ...assetMeasures },
    liabilities: measuresOf(liabilities),
    surplus: surplusOf(sheet),
    fundingRatio: perUnitOf(assets.value, liabilities.value),
    durationGap: perUnitOf(assets.dollarDuration - liabilities.dollarDuration, assets.value),
    convexityGap: perUnitOf(assets.dollarConvexity - liabilities.dollarConvexity, assets.value),
    keyRates: zeroKeyRates(sheet, keyRates),
    hasLimits: Object.keys(portfolio.policy?.limits ?? {}).length > 0,
    breaches: breachesOf(valuation),
    warnings,
  };
}
