import type { LimitName } from '#portfolio';
import { minCash, minDedicatedCash, minLiquidPct } from './cash.js';
import { maxIssuerPct, maxRatingPct, maxSectorPct } from './concentration.js';
import { maxDerivativeNotional } from './derivatives.js';
import { durationGap, keyRateGap, minConvexityGap, thirdMomentGap } from './gaps.js';
import { minKeyRateConvexity } from './key-rate-convexity.js';
import type { LimitKind } from './limit-kind.js';
import { maxExpectedShortfall, maxScenarioLoss, maxSolvencyCapital } from './losses.js';
import { minShiuSum } from './shiu.js';
import { frozen, maxRealizedLoss, maxTrades, maxTurnoverPct, minTicket } from './trading.js';

export const LIMITS: Record<LimitName, LimitKind> = {
  durationGap,
  keyRateGap,
  minConvexityGap,
  minCash,
  thirdMomentGap,
  maxScenarioLoss,
  maxSolvencyCapital,
  maxExpectedShortfall,
  minShiuSum,
  minKeyRateConvexity,
  minDedicatedCash,
  maxIssuerPct,
  maxSectorPct,
  maxRatingPct,
  minLiquidPct,
  maxDerivativeNotional,
  maxTurnoverPct,
  maxRealizedLoss,
  maxTrades,
  minTicket,
  frozen,
};
