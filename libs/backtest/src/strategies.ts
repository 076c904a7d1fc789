import { type Bounds, type LimitName, type Policy, settingsIn } from '#portfolio';
import type { Warning } from '#risk';

export const STRATEGIES = ['none', 'duration', 'convexity', 'full'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export const STRATEGY_LABELS: Record<Strategy, string> = {
  none: 'No hedge',
  duration: 'Duration only',
  convexity: 'Duration and convexity',
  full: 'Full policy',
};

const STAND_IN_BAND_YEARS = 0.1;

/** The simplest strategy that keeps each limit. Those that bind the desk, and not its rate risk, hold for all that trade. */
const KEPT_FROM: Record<LimitName, Exclude<Strategy, 'none'>> = {
  durationGap: 'duration',
  minConvexityGap: 'convexity',
  keyRateGap: 'full',
  thirdMomentGap: 'full',
  maxScenarioLoss: 'full',
  maxSolvencyCapital: 'full',
  maxExpectedShortfall: 'full',
  minShiuSum: 'full',
  minKeyRateConvexity: 'full',
  minDedicatedCash: 'full',
  minCash: 'duration',
  maxIssuerPct: 'duration',
  maxSectorPct: 'duration',
  maxRatingPct: 'duration',
  minLiquidPct: 'duration',
  maxDerivativeNotional: 'duration',
  maxTurnoverPct: 'duration',
  maxRealizedLoss: 'duration',
  maxTrades: 'duration',
  minTicket: 'duration',
  frozen: 'duration',
};

function keptBy(strategy: Strategy, bounds: Bounds = {}): Bounds {
  const isKept = (limit: string) => STRATEGIES.indexOf(KEPT_FROM[limit as LimitName]) <= STRATEGIES.indexOf(strategy);
  return Object.fromEntries(Object.entries(bounds).filter(([limit]) => isKept(limit)));
}

function durationBandOf({ limits, targets }: Policy): number {
  const keyBands = Object.values(settingsIn({ keyRateGap: limits.keyRateGap }));
  const standIn = keyBands.length > 0 ? Math.min(...keyBands) : STAND_IN_BAND_YEARS;
  return limits.durationGap ?? Math.max(standIn, targets?.durationGap ?? 0);
}

function convexityFloorOf({ limits, targets }: Policy): number {
  return limits.minConvexityGap ?? Math.min(0, targets?.minConvexityGap ?? 0);
}

/** The policy that a strategy's copy has. With no hedge it is the full one, which is watched and never acted on. */
export function policyFor(strategy: Strategy, full: Policy): Policy {
  if (strategy === 'none' || strategy === 'full') return full;
  const gaps = { durationGap: durationBandOf(full), minConvexityGap: convexityFloorOf(full) };
  const duration = full.deliberateGap?.duration;
  return {
    ...full,
    limits: keptBy(strategy, { ...full.limits, ...gaps }),
    targets: keptBy(strategy, full.targets),
    deliberateGap: duration === undefined ? undefined : { duration },
    expectedShortfall: undefined,
    dedicationYears: undefined,
  };
}

export function standInWarnings(strategies: readonly Strategy[], full: Policy): Warning[] {
  const lacks = [
    full.limits.durationGap === undefined &&
      strategies.some((strategy) => strategy === 'duration' || strategy === 'convexity') &&
      `The policy has no durationGap limit, so the simpler strategies use ${durationBandOf(full)} years.`,
    full.limits.minConvexityGap === undefined &&
      strategies.includes('convexity') &&
      `The policy has no minConvexityGap limit, so the strategy of duration and convexity uses ${convexityFloorOf(full)}.`,
  ];
  return lacks.flatMap((message) => (message ? { code: 'stand-in-limit', message } : []));
}
