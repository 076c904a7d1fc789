import { surplusOf } from './balance-sheet.js';
import type { Valuation } from './book.js';
import { breachesOf } from './conditions.js';
import { perUnitOf } from './exposure.js';
import { measuresOf, zeroKeyRates } from './measures.js';
import type { RiskReport } from './report.js';

export function riskReport(valuation: Valuation): RiskReport {
  const { heading, portfolio, sheet, keyRates, warnings } = valuation;
  const { assets, liabilities, cash, initialMargin } = sheet;
  const { value, duration, convexity, dv01 } = measuresOf(assets);
  return {
    // Named one by one, since fields that follow a spread are added by the engine's slow path.
    portfolio: heading.portfolio,
    date: heading.date,
    position: heading.position,
    currency: heading.currency,
    assets: { value, cash, ...(initialMargin > 0 && { initialMargin }), duration, convexity, dv01 },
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
